// The live figures of the nodes in sight, the check of the whole model, and "what if this never happens".
import { LOGIC_KEYS, without } from "./formula.js";
import { titleOf } from "./graph.js";
import { notice } from "./notices.js";
import { button, debounced, element, page, say } from "./page.js";
import { ask } from "./server.js";

const PAUSE = 300;
const RETRY = 5000;

// What is typed but not yet read hides the stored figure, which must not pass for the new one.
function trusted({ record, typed }) {
  if (typed?.evidence) return { label: record.label };
  return typed?.logic ? without(record, LOGIC_KEYS) : record;
}

export function tellProblems(editor, problems = [], heading = say("invalid")) {
  const lines = problems.slice(0, 3).map(({ key, text }) => {
    const part = editor.graph.get(key);
    return element("span", {}, part ? element("a", { href: `#${key}` }, titleOf(part)) : "", part ? `: ${text}` : text);
  });
  notice("problems", "bad", ...(lines.length ? [element("b", {}, heading), ...lines] : []));
}

export class Figures {
  never = new Set();
  #known = new Map();
  #sentence = {};
  #asking = false;
  #invalidAt = "";

  constructor(editor, inSight) {
    Object.assign(this, { editor, inSight });
    this.soon = debounced(() => this.#ask(), PAUSE);
    editor.on("change", () => {
      for (const key of this.never) if (!editor.graph.get(key)) this.suppose(key);
      this.soon();
    });
    editor.on("moved", this.soon);
  }

  get #stamp() {
    return `${this.editor.graph.version} ${[...this.never]}`;
  }

  of(formula) {
    const figure = this.#known.get(formula);
    return figure && { ...figure, stale: figure.stamp !== this.#stamp };
  }

  sentenceOf(formula) {
    return this.#sentence.of === `${this.#stamp} ${formula}` ? this.#sentence.text : "";
  }

  // With no key, ends every supposition.
  suppose(key) {
    if (!key) this.never.clear();
    else if (!this.never.delete(key)) this.never.add(key);
    this.#tellSupposed();
    this.editor.emit("figures");
    this.soon();
  }

  #tellSupposed() {
    const { graph } = this.editor;
    if (!this.never.size) return notice("never");
    const titles = [...this.never].filter((key) => graph.get(key)).map((key) => titleOf(graph.get(key))).join("; ");
    const effects = graph.inOrder("outcomes").map((part) => [part, this.of(part.key)]).filter(([, figure]) => figure?.was && figure.text && !figure.stale);
    const lines = effects.slice(0, 3).map(([part, { was, was_unit: old, text, unit }]) => element("b", {}, `${titleOf(part)}: ${was}${old === unit ? "" : ` (${old})`} → ${text} (${unit})`));
    notice("never", "supposed", element("span", {}, say("supposing", { titles })), ...lines, button(say("stopSupposing"), () => this.suppose()));
  }

  async #ask() {
    const { editor } = this;
    const { graph } = editor;
    const stamp = this.#stamp;
    if (this.#asking || this.#invalidAt === stamp) return;
    const selected = editor.selected?.formula ?? "";
    const outcomes = this.never.size ? graph.inOrder("outcomes").slice(0, 3).map((part) => part.key) : [];
    const wanted = new Set([selected, ...outcomes, ...this.inSight().map((node) => node.formula)]);
    const formulas = [...wanted].filter((formula) => formula && this.#known.get(formula)?.stamp !== stamp).slice(0, page.limits.figures);
    if (!formulas.length && this.#sentence.of === `${stamp} ${selected}`) return;
    this.#asking = true;
    const answer = await ask("check", { base: graph.revision, edits: graph.edits(trusted), formulas, never: [...this.never], selected });
    this.#asking = false;
    if (!answer) return void setTimeout(this.soon, RETRY);
    if (stamp === this.#stamp) {
      tellProblems(editor, answer.problems);
      if (answer.problems) this.#invalidAt = stamp;
      else {
        for (const formula of formulas) this.#known.set(formula, { state: "lacking", ...answer.figures[formula], stamp });
        this.#sentence = { of: `${stamp} ${selected}`, text: answer.sentence };
        notice("overtaken", "warn", ...(answer.head > graph.revision ? [say("overtaken", { number: answer.head })] : []));
      }
      this.#tellSupposed();
      editor.emit("figures");
    }
    this.soon();
  }
}
