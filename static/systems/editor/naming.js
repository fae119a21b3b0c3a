// The box in which a node is described in place. For a new cause it offers the events that the model has.
import { isBlank, titleOf } from "./graph.js";
import { BOX } from "./layout.js";
import { readOutline } from "./outline.js";
import { byId, element, folded, page } from "./page.js";

const MAX_OFFERED = 6;

export class Naming {
  #session = null; // {topic, isNew, next}
  #offers = [];
  #active = -1;

  constructor(editor, drawing, actions) {
    Object.assign(this, { editor, drawing, actions, holder: byId("naming"), input: byId("naming-text"), list: byId("naming-offers") });
    this.input.addEventListener("input", () => this.#offer());
    this.input.addEventListener("keydown", (event) => this.#press(event));
    this.input.addEventListener("blur", () => document.hasFocus() && this.finish());
    this.input.addEventListener("paste", (event) => this.#paste(event));
    this.list.addEventListener("mousedown", (event) => event.preventDefault());
    editor.on("moved", () => this.#place());
    window.addEventListener("pagehide", () => this.finish(), { capture: true });
  }

  // With a `topic`, the node was just made by the edit of that topic, which an empty description takes back.
  start(topic, next) {
    const node = this.editor.selected;
    if (!page.mayEdit || !(node?.key || node?.gate)) return;
    this.#session = { topic, next };
    this.input.value = node.part?.record.label ?? "";
    this.holder.hidden = false;
    this.#offer();
    this.#place();
    this.input.focus({ preventScroll: true });
    this.input.select();
  }

  // True if the node has its description.
  finish(keep = true) {
    if (!this.#session) return false;
    const { editor } = this;
    const [{ topic }, node, text, same] = [this.#session, editor.selected, keep && this.input.value.trim().replace(/\s+/g, " "), this.#offers[this.#active]];
    this.#session = null;
    if (document.activeElement === this.input) this.drawing.svg.focus({ preventScroll: true });
    this.holder.hidden = true;
    if (keep && same) {
      if (editor.edit((commands) => commands.reuse(node, same.key), topic)) return true;
    } else if (text || (keep && !topic)) return editor.edit((commands) => commands.describe(node, text), topic);
    if (topic) editor.refresh(editor.history.cancel(topic));
    return false;
  }

  #press(event) {
    const { key, shiftKey } = event;
    if (event.isComposing) return;
    if (key === "Enter") {
      const { next } = this.#session;
      if (this.finish() && next) this.actions[next]();
    } else if (key === "Escape") this.finish(false);
    else if (key === "Tab" && this.#session.topic) {
      this.actions[shiftKey ? "outdent" : "indent"](this.#session.topic);
      this.#place();
    } else if (this.#offers.length && (key === "ArrowDown" || key === "ArrowUp")) {
      const count = this.#offers.length + 1;
      this.#activate(((this.#active + 1 + (key === "ArrowDown" ? 1 : count - 1)) % count) - 1);
    } else return;
    event.preventDefault();
    event.stopPropagation();
  }

  #paste(event) {
    const { topic } = this.#session;
    const node = this.editor.selected;
    const items = readOutline(event.clipboardData);
    if (!topic || !node.parent || !(items.length > 1 || items[0]?.children.length)) return;
    event.preventDefault();
    this.finish(false);
    this.actions.pasteOutline(items, this.editor.nodes.get(node.parent.id));
  }

  #offer() {
    const { graph, selected: node } = this.editor;
    const typed = folded(this.input.value);
    const may = this.#session.topic && node.owner && isBlank(node.part) && typed;
    const found = may ? graph.inOrder().filter((part) => part.key !== node.key && folded(`${titleOf(part)} ${part.name}`).includes(typed)) : [];
    const same = found.filter((part) => folded(titleOf(part)) === typed);
    this.#offers = [...new Set([...same, ...(typed.length > 1 ? found : [])])].slice(0, MAX_OFFERED);
    this.list.replaceChildren(...this.#offers.map((part, at) => {
      const onclick = () => {
        this.#activate(at);
        this.finish();
      };
      return element("li", { id: `offer-${at}`, role: "option", onclick }, titleOf(part), " ", element("code", {}, part.name));
    }));
    this.list.parentElement.hidden = !this.#offers.length;
    this.#activate(same.length === 1 ? 0 : -1);
  }

  #activate(index) {
    this.#active = index;
    for (const [at, item] of [...this.list.children].entries()) item.setAttribute("aria-selected", at === index);
    if (index < 0) this.input.removeAttribute("aria-activedescendant");
    else this.input.setAttribute("aria-activedescendant", `offer-${index}`);
  }

  #place() {
    if (!this.#session) return;
    const { view } = this.drawing.canvas;
    const [x, y] = view.apply([this.editor.selected.x, this.editor.selected.y]);
    const width = Math.max(190, BOX.width * view.k + 4);
    Object.assign(this.holder.style, { left: `${x - width / 2}px`, top: `${y - 2}px`, width: `${width}px` });
    this.input.style.height = `${Math.max(56, BOX.height * view.k + 4)}px`;
  }
}
