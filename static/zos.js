"use strict";

// <form data-confirm="…">, or the same on one of its buttons
document.addEventListener("submit", (event) => {
  const question = event.submitter?.dataset.confirm || event.target.dataset.confirm;
  if (question && !window.confirm(question)) {
    event.preventDefault();
    event.stopPropagation();
  }
}, true);

// The server does a repeated form's work once. Holding back the second click of a double click also keeps the first
// answer, which may show a password only that once.
{
  const DOUBLE_CLICK_MS = 1000;
  let last = null;
  window.addEventListener("submit", (event) => {
    if (event.defaultPrevented || event.target.getAttribute("method") !== "post") return;
    if (last?.target === event.target && event.timeStamp - last.timeStamp < DOUBLE_CLICK_MS) event.preventDefault();
    else last = event;
  });
  window.addEventListener("pageshow", () => {
    last = null;
  });

  // On a page that stays open, what is sent after an answer is a new request and no repeat.
  let answered = 0;
  document.addEventListener("htmx:configRequest", (event) => {
    event.detail.headers["X-Answered"] = answered;
  });
  document.addEventListener("htmx:beforeOnLoad", (event) => {
    if (event.detail.requestConfig.verb !== "post" || event.detail.xhr.status >= 400) return;
    setTimeout(() => {
      answered += 1;
    }, DOUBLE_CLICK_MS / 2);
  });
}

// <select data-submit>
document.addEventListener("change", (event) => {
  if (event.target.matches("[data-submit]")) event.target.form.requestSubmit();
});

// <button data-copy="#id" data-copied="…">
document.addEventListener("click", async (event) => {
  const button = event.target.closest("[data-copy]");
  if (!button) return;
  const source = document.querySelector(button.dataset.copy);
  window.getSelection().selectAllChildren(source);
  try {
    await navigator.clipboard.writeText(source.textContent.trim());
    if (button.dataset.copied) button.textContent = button.dataset.copied;
  } catch {
    // There is no clipboard over plain HTTP; the text stays selected for Ctrl-C.
  }
});

// A drop-down closes on a click outside it, and on Escape.
document.addEventListener("click", (event) => {
  for (const menu of document.querySelectorAll("details.menu[open]")) {
    if (!menu.contains(event.target)) menu.open = false;
  }
});
document.addEventListener("keydown", (event) => {
  const menu = event.key === "Escape" && document.querySelector("details.menu[open]");
  if (menu) {
    menu.open = false;
    menu.querySelector("summary").focus();
  }
});

// A request that htmx makes in the background never fails unseen.
{
  const trouble = document.getElementById("trouble");
  const show = (text) => {
    trouble.textContent = text || trouble.dataset.offline;
    trouble.hidden = false;
  };
  document.addEventListener("htmx:sendError", () => show());
  document.addEventListener("htmx:responseError", (event) => {
    const page = new DOMParser().parseFromString(event.detail.xhr.responseText, "text/html");
    show(page.getElementById("reason")?.textContent.trim());
  });
  document.addEventListener("htmx:afterRequest", (event) => {
    if (event.detail.successful) trouble.hidden = true;
  });
}

document.querySelector(".form-errors")?.focus();
for (const current of document.querySelectorAll(".site-nav [aria-current=true], .tabs [aria-current=page]")) {
  const strip = current.parentElement;
  strip.scrollLeft = current.offsetLeft - (strip.clientWidth - current.clientWidth) / 2;
}
