// The page of a record's form.
import { enableCompletion } from "./completion.js";
import { enableLayout } from "./layout.js";
import { enablePreview } from "./preview.js";

const form = document.getElementById("record");

enableLayout(form);
enableCompletion(form);
if (form.dataset.previewUrl) enablePreview(form);

let unsaved = "unsaved" in form.dataset;
form.addEventListener("input", () => { unsaved = true; });
form.addEventListener("submit", () => { unsaved = false; });
for (const link of form.querySelectorAll(".form-actions a")) link.addEventListener("click", () => { unsaved = false; });
window.addEventListener("beforeunload", (event) => {
  if (unsaved) event.preventDefault();
});
