// One of the server's forms in the side panel, kept in step with the selected part.
import { askServer, enableCompletion } from "../completion.js";
import { enableLayout } from "../layout.js";
import { titleOf } from "./graph.js";
import { button, debounced, element, folded, page, say } from "./page.js";
import { ask } from "./server.js";
import { shownIn, type } from "./typed.js";

const MAX_SUGGESTED = 12;
const RETRY = 5000;

export class PanelForm {
  #shown = ""; // what the fields stand for
  #key;
  #old;
  #sent;
  #loading = Promise.resolve();

  constructor(editor, form) {
    Object.assign(this, { editor, form, kind: form.dataset.form, fields: form.querySelector("fieldset"), faults: form.querySelector(".faults") });
    this.loadSoon = debounced(() => this.#load(), 80);
    enableLayout(form);
    enableCompletion(form, (typed, sections) => (sections.includes("preconditions") ? this.#names(typed) : askServer(form, typed, sections)));
    form.addEventListener("submit", (event) => event.preventDefault());
    // After the listeners of the layout, which may choose a kind of evidence for the new answer.
    for (const name of ["input", "change"]) form.addEventListener(name, () => this.#type());
    form.addEventListener("click", ({ target, detail }) => {
      if (detail && target.closest(".choice-cards label")) setTimeout(() => this.focus());
    });
    editor.on("read", (results) => {
      const result = results.get(this.#sent?.id);
      if (!result || this.#shown !== `${this.#key} ${this.#sent.id}` || !this.#part) return;
      if (this.#part.key === this.#key) this.#shown = this.#wanted;
      this.#draw(result.picture);
      if (result.record && !result.record.illustrative && form.elements.illustrative) form.elements.illustrative.checked = false;
      if (result.record) form.querySelector("[data-citation]")?.toggleAttribute("hidden", !result.record.reference);
    });
  }

  get #part() {
    const part = this.editor.selected?.part;
    return part && this.form.dataset.sections.includes(part.section) ? part : undefined;
  }

  get #entry() {
    const entry = this.#part?.typed?.[this.kind];
    return entry?.form === this.kind ? entry : undefined;
  }

  get #wanted() {
    const part = this.#part;
    return part ? `${part.key} ${this.#entry?.id ?? JSON.stringify(shownIn(this.editor.graph, part, this.kind))}` : "";
  }

  update() {
    this.form.hidden = !this.#part;
    const waits = this.#wanted !== this.#shown;
    this.fields.inert = waits;
    if (waits && this.#part?.key !== this.#key) {
      this.fields.replaceChildren();
      this.#shown = "";
    }
    if (waits && this.#part) this.loadSoon();
    this.#showFaults();
  }

  // The first field to type in; failing that, the first question.
  async focus() {
    if (this.#wanted !== this.#shown) await this.#load();
    const seen = [...this.fields.querySelectorAll("input, select, textarea")].filter((field) => field.checkVisibility());
    (seen.find((field) => field.closest("[data-branch], [data-table]") && field.type !== "radio") ?? seen.find((field) => field.checked) ?? seen[0])?.focus();
  }

  #load() {
    this.#loading = this.#loading.then(async () => {
      const [part, entry, wanted, { graph }] = [this.#part, this.#entry, this.#wanted, this.editor];
      if (!part || wanted === this.#shown) return;
      const old = entry?.old ?? shownIn(graph, part, this.kind);
      const answer = await ask("form", { base: graph.revision, typed: [{ form: this.kind, old, data: entry?.data }] });
      if (!answer?.forms) return void setTimeout(this.loadSoon, RETRY);
      if (wanted !== this.#wanted) return;
      this.fields.innerHTML = answer.forms[0].html;
      for (const error of this.fields.querySelectorAll(".error")) error.remove();
      this.fields.disabled = !page.mayEdit;
      [this.#shown, this.#key, this.#old] = [wanted, part.key, old];
      this.#sent = entry ?? { data: this.#data };
      this.#draw(answer.forms[0].picture);
      this.update();
    });
    return this.#loading;
  }

  get #data() {
    return new URLSearchParams(new FormData(this.form)).toString();
  }

  #type() {
    const data = this.#data;
    if (this.#wanted !== this.#shown || data === this.#sent?.data) return;
    this.editor.edit((commands) => {
      this.#sent = type(commands, this.#key, { form: this.kind, old: this.#old, data });
      this.#shown = `${this.#key} ${this.#sent.id}`;
    }, `${this.kind} ${this.#key}`);
  }

  #draw(picture) {
    const holder = this.fields.querySelector("#preview-picture");
    if (holder && picture) Object.assign(holder, { innerHTML: picture, hidden: false });
    holder?.classList.toggle("outdated", !picture);
  }

  #showFaults() {
    const { faults = [], unknown = [] } = this.#part?.typed?.[this.kind] ?? {};
    const isEmpty = (name) => this.form.elements.namedItem(name)?.value === "";
    for (const field of this.fields.querySelectorAll("[aria-invalid]")) field.removeAttribute("aria-invalid");
    for (const [name] of faults) if (!isEmpty(name)) this.form.elements.namedItem(name)?.setAttribute?.("aria-invalid", "true");
    const lines = faults.map(([name, label, text]) => element("p", { className: isEmpty(name) ? "help" : "error" }, label ? `${label}: ${text}` : text));
    const made = element("div", {}, ...lines, unknown.length ? button(say("addUnknown", { names: unknown.join(", ") }), () => this.#add(unknown)) : "");
    if (made.textContent !== this.faults.textContent) this.faults.replaceChildren(...made.childNodes);
  }

  #add(names) {
    this.editor.edit((commands) => {
      for (const name of names) commands.rename(commands.create("preconditions"), name);
      this.#sent = type(commands, this.#key, { form: this.kind, old: this.#old, data: this.#data });
      this.#shown = `${this.#key} ${this.#sent.id}`;
    });
  }

  #names(typed) {
    const found = this.editor.graph.inOrder().filter((part) => part.key !== this.#key && folded(`${part.name} ${titleOf(part)}`).includes(folded(typed)));
    return { names: found.slice(0, MAX_SUGGESTED).map((part) => ({ name: part.name, label: part.record.label ?? "" })) };
  }
}
