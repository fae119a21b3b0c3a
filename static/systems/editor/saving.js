// Saving: one revision for all the edits, and the choice where another editor changed the same thing.
import { tellProblems } from "./figures.js";
import { mapKeys, mapNames } from "./formula.js";
import { notice, remark } from "./notices.js";
import { byId, say } from "./page.js";
import { ask } from "./server.js";

export class Saving {
  #busy = null;

  constructor(editor, reader, drafts) {
    Object.assign(this, { editor, reader, drafts });
    editor.on("change", () => this.#show());
  }

  // True once all is saved. A second press joins the first.
  save() {
    this.#busy ??= this.#save().finally(() => {
      this.#busy = null;
      this.#lock(false);
      this.#show();
    });
    return this.#busy;
  }

  #show() {
    const { graph, history } = this.editor;
    const unsaved = graph.changed().length > 0;
    byId("status").textContent = this.#busy ? say("saving") : unsaved ? say("unsaved") : say("saved", { number: graph.revision });
    byId("status").classList.toggle("unsaved", unsaved);
    for (const [action, entries] of [["undo", history.done], ["redo", history.undone]]) document.querySelector(`.toolbar [data-action=${action}]`).disabled = !entries.length;
  }

  // No edit is made while the saved ones are on their way.
  #lock(locked) {
    this.editor.isLocked = locked;
    if (locked) this.focused = document.activeElement;
    byId("workspace").inert = locked;
    if (!locked && document.activeElement === document.body) this.focused?.focus({ preventScroll: true });
  }

  async #save() {
    const { editor, reader } = this;
    const { graph } = editor;
    editor.emit("leaving");
    this.#lock(true);
    if (!(await reader.flush())) return false;
    const [faulty] = reader.entries;
    if (faulty) {
      editor.show(faulty.key);
      tellProblems(editor, faulty.faults.map(([, label, text]) => ({ key: faulty.key, text: label ? `${label}: ${text}` : text })), say("notSaved"));
      return false;
    }
    if (!graph.changed().length) return true;
    this.#show();
    const request = { base: graph.revision, edits: graph.edits(), rows: graph.rows };
    let answer = await ask("save", request);
    while (answer?.clashes) {
      const choices = await choose(answer);
      if (!choices) return false;
      request.choices = { ...(request.seen === answer.head && request.choices), ...choices };
      request.seen = answer.head;
      answer = await ask("save", request);
    }
    if (answer?.problems) tellProblems(editor, answer.problems, say("notSaved"));
    if (!answer?.state) return false;
    this.#take(answer);
    return true;
  }

  #take({ state, merged, kept }) {
    const { editor } = this;
    const { graph, history } = editor;
    const names = new Map([...graph.parts.values()].filter((part) => part.name !== part.key).map((part) => [part.key, part.name]));
    const keyOf = (key) => names.get(key) ?? key;
    const selected = editor.selected?.id.replace(/^[^/]+/, keyOf);
    if (merged) {
      graph.load(state);
      history.clear();
    } else {
      // The saved names are the keys from now on, in the history too.
      if (names.size) history.rewrite((part) => ({ ...part, key: keyOf(part.key), record: mapNames(part.record, keyOf), tree: mapKeys(part.tree, keyOf) }), keyOf);
      graph.takeAsSaved(state);
    }
    for (const entry of history.done) entry.topic = undefined;
    editor.closed = new Set([...editor.closed].map((id) => id.replace(/^[^/]+/, keyOf)));
    this.drafts.write();
    for (const id of ["draft", "overtaken", "problems"]) notice(id);
    editor.refresh(selected);
    remark([merged && say("merged"), kept.length && say("keptInUse", { titles: kept.join("; ") })].filter(Boolean).join(" "));
  }
}

function choose({ clashes, author, head }) {
  const dialog = byId("clashes");
  const form = dialog.querySelector("form");
  byId("clashes-lead").textContent = say("clashes", { author, number: head });
  byId("clashes-list").replaceChildren(...clashes.map((clash) => {
    const item = byId("clash").content.firstElementChild.cloneNode(true);
    item.querySelector("legend").textContent = clash.title;
    for (const radio of item.querySelectorAll("input")) {
      radio.name = clash.id;
      radio.parentElement.querySelector(".break").textContent = clash[radio.value];
    }
    return item;
  }));
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => resolve(dialog.returnValue === "save" && Object.fromEntries(new FormData(form))), { once: true });
  });
}
