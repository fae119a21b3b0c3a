// Sends the form at every pause in typing, and shows what saving it would give.

const PAUSE = 250;

export function enablePreview(form) {
  const panel = document.getElementById("preview");
  const picture = document.getElementById("preview-picture");
  let timer;
  let edits = 0;
  let asking = false;

  // One request at a time; an answer that later typing has overtaken is dropped, and asked for again.
  async function ask() {
    if (asking) return;
    asking = true;
    const asked = edits;
    let answer = null;
    try {
      const response = await fetch(form.dataset.previewUrl, { method: "POST", body: new URLSearchParams(new FormData(form)) });
      answer = await response.json();
    } catch {
      // Shown below: old figures must not pass for new ones.
    }
    asking = false;
    if (asked !== edits) return ask();
    panel.parentElement.removeAttribute("aria-busy");
    if (picture) {
      // Once shown it keeps its room, so that the fields do not jump while a number is half typed.
      if (answer?.picture) Object.assign(picture, { innerHTML: answer.picture, hidden: false });
      picture.classList.toggle("outdated", !answer?.picture);
    }
    if (!answer) {
      panel.textContent = panel.dataset.offline;
      return;
    }
    panel.innerHTML = answer.html;
  }

  form.addEventListener("input", () => {
    edits += 1;
    panel.parentElement.setAttribute("aria-busy", "true");
    clearTimeout(timer);
    timer = setTimeout(ask, PAUSE);
  });
  ask();
}
