// The reference in a dialog over the evidence form. The server turns an entry into the values of the form's fields.

const PAUSE = 200;
const OWN_COUNTS = /^(counts|rate|frequency)-(events|trials|hours|years)$/;

async function fetched(url) {
  const response = await fetch(url);
  if (!response.ok || response.redirected) throw new Error(response.statusText);
  return Object.assign(document.createElement("template"), { innerHTML: await response.text() }).content;
}

export function pickFromReference(form, opener) {
  const dialog = Object.assign(document.createElement("dialog"), { className: "card stack reference-picker" });
  const trouble = Object.assign(document.createElement("p"), { className: "error", textContent: opener.dataset.offline });
  let asked = 0;
  let timer;

  async function show(url) {
    const mine = ++asked;
    const answer = await fetched(url).catch(() => null);
    if (mine !== asked || !dialog.open) return;
    if (!answer) return void dialog.append(trouble);
    trouble.remove();
    const taken = answer.querySelector("[data-taken]");
    if (taken) {
      dialog.close();
      // The editor may have put another cause's fields into the form meanwhile.
      if (opener.isConnected) fill(form, JSON.parse(taken.dataset.taken));
      return;
    }
    const found = dialog.querySelector("[data-found]");
    if (found) found.replaceWith(answer.querySelector("[data-found]"));
    else dialog.append(answer);
    const first = ["[aria-invalid]", "form input[type=text]", "form button", "[type=search]"].map((one) => dialog.querySelector(one));
    first.find(Boolean).focus();
  }

  const search = () => show(`${opener.dataset.reference}?${new URLSearchParams({ q: dialog.querySelector("[type=search]")?.value ?? "" })}`);
  dialog.addEventListener("input", ({ target }) => {
    if (target.type !== "search") return;
    clearTimeout(timer);
    timer = setTimeout(search, PAUSE);
  });
  dialog.addEventListener("click", ({ target }) => {
    const { entry, back, close } = target.closest("button")?.dataset ?? {};
    if (entry) {
      clearTimeout(timer);
      show(entry);
    }
    if (back !== undefined) search();
    if (close !== undefined) dialog.close();
  });
  dialog.addEventListener("submit", (event) => {
    event.preventDefault();
    show(`${event.target.action}?${new URLSearchParams(new FormData(event.target))}`);
  });
  dialog.addEventListener("close", () => dialog.remove());
  dialog.setAttribute("aria-label", opener.textContent);
  document.body.append(dialog);
  dialog.showModal();
  search();
}

// A prior joins the plant's own counts, if they count the same thing. Any other figure is replaced, and its source with it.
function fill(form, { fields, provenance }) {
  const field = (name) => form.elements.namedItem(name);
  const given = `${fields.kind}-given`;
  const keepsCounts =
    field("kind").value === fields.kind &&
    !field("illustrative").checked &&
    (fields.kind === "counts" ? field("per").value !== "year" : fields[given] === "events" && field(given).value === "events");
  if (!keepsCounts) field("source").value = "";
  for (const [name, value] of Object.entries(fields)) {
    if (field(name).type === "checkbox") field(name).checked = value;
    else if (!(keepsCounts && OWN_COUNTS.test(name) && field(name).value.trim())) field(name).value = value;
  }
  field("illustrative").checked = false;
  for (const name of Object.keys(fields)) {
    const input = field(name) instanceof RadioNodeList ? [...field(name)].find((one) => one.checked) : field(name);
    input.dispatchEvent(new Event("change", { bubbles: true }));
    if (input.type === "text" && input.value) input.closest("details")?.setAttribute("open", "");
  }
  const note = form.querySelector("[data-provenance]");
  note.textContent = provenance;
  note.parentElement.hidden = false;
  field("reference").dispatchEvent(new Event("input", { bubbles: true }));
}
