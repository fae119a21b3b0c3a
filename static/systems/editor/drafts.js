// Unsaved work is kept in the browser, so that it outlives a reload, a lost connection and an expired sign-in.
// Each tab has its own draft. A tab that has none takes over the newest.
import { notice } from "./notices.js";
import { button, debounced, element, page, say } from "./page.js";
import { ask } from "./server.js";

export class Drafts {
  isKept = true;
  #written = -1;

  constructor(editor) {
    this.editor = editor;
    this.name = `${page.draft} ${Math.random()}`;
  }

  #stored() {
    try {
      const names = Object.keys(localStorage).filter((name) => name.startsWith(`${page.draft} `));
      const drafts = names.map((name) => ({ ...JSON.parse(localStorage[name]), name }));
      return drafts.find(({ name }) => name === sessionStorage[page.draft]) ?? drafts.sort((a, b) => b.time - a.time)[0];
    } catch {
      return undefined; // the browser keeps nothing; `write` says so
    }
  }

  async restore() {
    const { editor } = this;
    const { graph } = editor;
    const draft = this.#stored();
    const state = draft && (draft.revision === graph.revision ? page.state : (await ask("state", null, `?revision=${draft.revision}`))?.state);
    if (state) {
      graph.load({ ...state, rows: draft.rows });
      editor.history.run((put) => {
        for (const [key, part] of draft.changed) put(key, part ?? undefined);
      });
      localStorage.removeItem(draft.name);
      this.write();
      const discard = () => {
        graph.load(page.state);
        editor.history.clear();
        editor.refresh();
        notice("draft");
        notice("overtaken");
      };
      const time = new Date(draft.time).toLocaleString(document.documentElement.lang, { dateStyle: "short", timeStyle: "short" });
      notice("draft", "info", element("span", {}, say("restored", { time })), button(say("discard"), () => confirm(say("discardSure")) && discard()));
    }
    editor.on("change", debounced(() => this.write(), 150));
    window.addEventListener("pagehide", () => this.write());
    window.addEventListener("beforeunload", (event) => {
      this.write();
      if (!this.isKept) event.preventDefault();
    });
  }

  write() {
    const { graph } = this.editor;
    if (this.#written === graph.version) return;
    const changed = graph.changed();
    try {
      if (changed.length) localStorage.setItem(this.name, JSON.stringify({ time: Date.now(), revision: graph.revision, rows: graph.rows, changed }));
      else localStorage.removeItem(this.name);
      sessionStorage.setItem(page.draft, this.name);
      [this.isKept, this.#written] = [true, graph.version];
    } catch {
      this.isKept = !changed.length;
    }
    notice("storage", "warn", ...(this.isKept ? [] : [say("notKept")]));
  }
}
