// What the elements of a form do on the page: alternatives, rows, and buttons that fill in a value.
import { pickFromReference } from "../reference/picker.js";

export function announceChange(element) {
  element.dispatchEvent(new Event("input", { bubbles: true }));
}

export function enableLayout(form) {
  form.addEventListener("change", ({ target }) => {
    const holder = target.closest("[data-switch]");
    if (holder?.dataset.switch === target.name) showBranch(holder, target.value);
    if (holder?.dataset.narrowedBy === target.name) narrow(holder, target.value, true);
  });
  form.addEventListener("click", ({ target }) => {
    const button = target.closest("button");
    if (button?.matches("[data-add-row]")) addRow(button.closest("[data-table]"));
    if (button?.matches("[data-remove-row]")) removeRow(button.closest("[data-row]"));
    if (button?.matches("[data-reference]")) pickFromReference(form, button);
    if (button?.matches("[data-fill]")) {
      const input = document.getElementById(button.dataset.fill);
      input.value = button.value;
      announceChange(input);
    }
  });
  // Going back, a browser may put an earlier choice into the form. What is shown must be what would be sent.
  window.addEventListener("pageshow", () => {
    for (const holder of form.querySelectorAll("[data-switch]")) {
      if (holder.dataset.narrowedBy) narrow(holder, form.elements.namedItem(holder.dataset.narrowedBy).value, false);
      showBranch(holder, form.elements.namedItem(holder.dataset.switch).value);
    }
  });
}

// Offers only the alternatives that fit the answer, and chooses the first if the chosen one does not.
function narrow(holder, answer, isNew) {
  const offers = holder.querySelector(":scope > [data-offers]");
  const labels = [...offers.querySelectorAll("[data-fits]")];
  for (const label of labels) label.hidden = !label.dataset.fits.split(" ").includes(answer);
  const fitting = labels.filter((label) => !label.hidden).map((label) => label.control);
  const kinds = fitting.filter((input) => input.value !== "nothing");
  offers.hidden = kinds.every((input) => input.value === answer);
  if (isNew && !kinds.some((input) => input.checked)) {
    const first = kinds[0] ?? fitting[0];
    first.checked = true;
    showBranch(holder, first.value);
    announceChange(first);
  }
}

function showBranch(holder, value) {
  const wanted = `${holder.dataset.switch}:${value}`;
  const isWanted = (branch) => branch.dataset.branch === wanted;
  const branches = () => [...holder.querySelectorAll(":scope > [data-branch]")];
  const row = holder.closest("[data-row]");
  if (row && !branches().some(isWanted)) {
    const blank = blankRow(row.closest("[data-table]"), row.dataset.row);
    holder.append([...blank.querySelectorAll("[data-branch]")].find(isWanted));
  }
  for (const branch of branches()) branch.hidden = !isWanted(branch);
}

function blankRow(table, id) {
  const blank = table.querySelector(":scope > template");
  const copy = document.createElement("template");
  copy.innerHTML = blank.innerHTML.replaceAll(blank.dataset.blank, id);
  return copy.content.firstElementChild;
}

function addRow(table) {
  const rows = table.querySelector(":scope > .rows");
  const taken = [...rows.children].map((row) => Number(row.dataset.row.replace("n", "")));
  const row = blankRow(table, `n${Math.max(0, ...taken) + 1}`);
  rows.append(row);
  row.querySelector("input:not([type=hidden]), select")?.focus();
}

function removeRow(row) {
  const table = row.closest("[data-table]");
  row.remove();
  table.querySelector(":scope > div > [data-add-row]").focus();
  announceChange(table);
}
