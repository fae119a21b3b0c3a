// The page of a record's form.
import { enableCompletion } from "./completion.js";
import { enableLayout } from "./layout.js";
import { LogicEditor } from "./logic.js";
import { enablePreview } from "./preview.js";

const form = document.getElementById("record");
const logic = document.getElementById("logic") && new LogicEditor(form);

enableLayout(form);
enableCompletion(form);
if (form.dataset.previewUrl) enablePreview(form, (answer) => logic?.follow(answer.formula));

let unsaved = "unsaved" in form.dataset;
form.addEventListener("input", () => { unsaved = true; });
form.addEventListener("submit", () => { unsaved = false; });
form.querySelector(".form-actions a").addEventListener("click", () => { unsaved = false; });
window.addEventListener("beforeunload", (event) => {
  if (unsaved) event.preventDefault();
});
