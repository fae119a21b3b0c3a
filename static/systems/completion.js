// Completes the name under the caret in any field with data-names.
// A field with data-new takes a whole description, offers it as a new precondition too, and gets a "picked" event.
import { announceChange } from "./layout.js";

const WORD_BEFORE = /[\p{L}\p{M}\p{N}_-]*$/u;
const WORD_AFTER = /^[\p{L}\p{M}\p{N}_-]*/u;
const OPERATORS = new Set(["and", "or", "not", "xor", "и", "или", "не"]);

export function enableCompletion(form) {
  const list = Object.assign(document.createElement("ul"), { id: "completion", className: "completion", role: "listbox" });
  list.setAttribute("aria-label", form.dataset.suggestions);
  let field = null;
  let options = [];
  let active = -1;
  let asked = 0;
  let arrived = Promise.resolve();

  function typedIn(input) {
    return input.dataset.new || "whole" in input.dataset ? input.value.trim() : input.value.slice(0, input.selectionStart).match(WORD_BEFORE)[0];
  }

  async function suggest(input) {
    const typed = typedIn(input);
    const isFormula = input.tagName === "TEXTAREA";
    if (!input.dataset.new && (OPERATORS.has(typed.toLowerCase()) || (!typed && (isFormula || input.value)))) return close();
    const mine = ++asked;
    const query = new URLSearchParams({ q: typed, in: input.dataset.names, but: form.dataset.ownName });
    const found = await fetch(`${form.dataset.namesUrl}?${query}`).then((response) => response.json()).catch(() => null);
    if (mine !== asked || !found) return;
    const same = found.names.findIndex(({ name, label }) => [name, label].some((text) => typed && text.toLowerCase() === typed.toLowerCase()));
    if (input.dataset.new) {
      const fresh = typed && same < 0 ? [{ label: typed, isNew: true }] : [];
      open(input, [...found.names, ...fresh], same < 0 && typed ? 0 : same);
    } else if (found.names.some(({ name }) => name === typed)) {
      close();
    } else {
      open(input, found.names, typed ? 0 : -1);
    }
  }

  function open(input, found, first) {
    if (!found.length || document.activeElement !== input) return close();
    [field, options] = [input, found];
    list.replaceChildren(...found.map(({ name, label, isNew }, index) => {
      const item = Object.assign(document.createElement("li"), { id: `completion-${index}`, role: "option" });
      const note = Object.assign(document.createElement(isNew ? "i" : "code"), { textContent: isNew ? input.dataset.new : label && name });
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
    if (input.dataset.new) {
      input.dispatchEvent(new CustomEvent("picked", { bubbles: true, detail: option }));
      return;
    }
    const caret = input.selectionStart;
    const end = caret + input.value.slice(caret).match(WORD_AFTER)[0].length;
    if ("whole" in input.dataset) input.value = option.name;
    else input.setRangeText(option.name, caret - typedIn(input).length, end, "end");
    announceChange(input);
  }

  form.addEventListener("input", ({ target, isTrusted }) => {
    if (target.dataset.names && isTrusted) arrived = suggest(target);
  });
  form.addEventListener("focusin", ({ target }) => {
    if (target.dataset.names && !target.value) arrived = suggest(target);
  });
  form.addEventListener("focusout", close);
  form.addEventListener("keydown", async (event) => {
    if (event.key === "Enter" && event.target.dataset.new) {
      event.preventDefault();
      await arrived; // the list must be that of the whole text, not of its start
      if (field && active >= 0) pick(active);
    } else if (field && ["ArrowDown", "ArrowUp"].includes(event.key)) {
      event.preventDefault();
      activate(event.key === "ArrowDown" ? (active + 1) % options.length : (active <= 0 ? options.length : active) - 1);
    } else if (field && event.key === "Enter" && active >= 0) {
      event.preventDefault();
      pick(active);
    } else if (field && event.key === "Escape") {
      close();
    }
  });
  list.addEventListener("mousedown", (event) => event.preventDefault()); // the field keeps the focus
  list.addEventListener("click", ({ target }) => {
    const item = target.closest("li");
    if (item) pick([...list.children].indexOf(item));
  });
}
