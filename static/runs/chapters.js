"use strict";

// The chapters of a result are folded. An address opens the one that it points into, and printing opens them all.
{
  const reveal = (hash) => {
    const target = document.getElementById(hash.slice(1));
    const chapter = target?.closest(".chapter");
    if (!chapter) return;
    chapter.open = true;
    target.scrollIntoView();
  };
  reveal(window.location.hash);
  window.addEventListener("hashchange", () => reveal(window.location.hash));
  // A link to the present anchor changes no address.
  document.addEventListener("click", (event) => reveal(event.target.closest('a[href^="#"]')?.hash ?? ""));

  let opened = [];
  window.addEventListener("beforeprint", () => {
    opened = [...document.querySelectorAll(".chapter:not([open]), .notice details:not([open])")];
    for (const one of opened) one.open = true;
  });
  window.addEventListener("afterprint", () => {
    for (const one of opened) one.open = false;
  });
}
