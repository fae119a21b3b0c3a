// Completes the name under the caret in any field with data-names.
import { announceChange } from "./layout.js";

const WORD_BEFORE = /[\p{L}\p{M}\p{N}_-]*$/u;
const WORD_AFTER = /^[\p{L}\p{M}\p{N}_-]*/u;
const OPERATORS = new Set(["and", "or", "not", "xor", "и", "или", "не"]);

export function askServer(form, typed, sections) {
  const query = new URLSearchParams({ q: typed, in: sections, but: form.dataset.ownName ?? "" });
  return fetch(`${form.dataset.namesUrl}?${query}`).then((response) => response.json()).catch(() => null);
}

// `find` gives the names that fit what was typed; by default the server does.
export function enableCompletion(form, find = (typed, sections) => askServer(form, typed, sections)) {
  const list = Object.assign(document.createElement("ul"), { id: "completion", className: "completion", role: "listbox" });
  list.setAttribute("aria-label", form.dataset.suggestions);
  let field = null;
  let options = [];
  let active = -1;
  let asked = 0;

  function typedIn(input) {
    return "whole" in input.dataset ? input.value.trim() : input.value.slice(0, input.selectionStart).match(WORD_BEFORE)[0];
  }

  async function suggest(input) {
    const typed = typedIn(input);
    const isFormula = input.tagName === "TEXTAREA";
    if (OPERATORS.has(typed.toLowerCase()) || (!typed && (isFormula || input.value))) return close();
    const mine = ++asked;
    const found = await find(typed, input.dataset.names);
    if (mine !== asked || !found) return;
    if (found.names.some(({ name }) => name === typed)) {
      close();
    } else {
      open(input, found.names, typed ? 0 : -1);
    }
  }

  function open(input, found, first) {
    if (!found.length || document.activeElement !== input) return close();
    [field, options] = [input, found];
    list.replaceChildren(...found.map(({ name, label }, index) => {
      const item = Object.assign(document.createElement("li"), { id: `completion-${index}`, role: "option" });
      const note = Object.assign(document.createElement("code"), { textContent: label && name });
      item.append(label || name, " ", note);
      return item;
    }));
    input.after(list);
    list.style.top = `${input.offsetTop + input.offsetHeight + 2}px`;
    input.setAttribute("aria-controls", list.id);
    input.setAttribute("aria-autocomplete", "list");
    activate(first);
  }

  function activate(index) {
    active = index;
    for (const [at, item] of [...list.children].entries()) item.setAttribute("aria-selected", at === index);
    if (index < 0) return field.removeAttribute("aria-activedescendant");
    field.setAttribute("aria-activedescendant", list.children[index].id);
    list.children[index].scrollIntoView({ block: "nearest" });
  }

  function close() {
    asked += 1;
    for (const name of ["aria-activedescendant", "aria-controls"]) field?.removeAttribute(name);
    list.remove();
    [field, active] = [null, -1];
  }

  function pick(index) {
    const [input, option] = [field, options[index]];
    close();
    const caret = input.selectionStart;
    const end = caret + input.value.slice(caret).match(WORD_AFTER)[0].length;
    if ("whole" in input.dataset) input.value = option.name;
    else input.setRangeText(option.name, caret - typedIn(input).length, end, "end");
    announceChange(input);
  }

  form.addEventListener("input", ({ target, isTrusted }) => {
    if (target.dataset.names && isTrusted) suggest(target);
  });
  form.addEventListener("focusin", ({ target }) => {
    if (target.dataset.names && !target.value) suggest(target);
  });
  form.addEventListener("focusout", close);
  form.addEventListener("keydown", (event) => {
    if (field && ["ArrowDown", "ArrowUp"].includes(event.key)) {
      event.preventDefault();
      activate(event.key === "ArrowDown" ? (active + 1) % options.length : (active <= 0 ? options.length : active) - 1);
    } else if (field && event.key === "Enter" && active >= 0) {
      event.preventDefault();
      pick(active);
    } else if (field && event.key === "Escape") {
      event.preventDefault();
      close();
    }
  });
  list.addEventListener("mousedown", (event) => event.preventDefault()); // the field keeps the focus
  list.addEventListener("click", ({ target }) => {
    const item = target.closest("li");
    if (item) pick([...list.children].indexOf(item));
  });
}
