// The side panel: the selected node's description, gate, figure and uses, above its forms.
import { isVote } from "./formula.js";
import { isBlank, titleOf } from "./graph.js";
import { linkTo } from "./notices.js";
import { button, byId, element, page, say } from "./page.js";
import { PanelForm } from "./panel-form.js";
import { figureLines, nodeTitle } from "./symbols.js";

const MAX_USES_SHOWN = 20;

export class Panel {
  constructor(editor) {
    this.editor = editor;
    this.root = byId("panel");
    this.forms = [...this.root.querySelectorAll("form[data-form]")].map((form) => new PanelForm(editor, form));
    const [label, name, gates, votes] = ["node-label", "node-name", "node-gates", "node-votes"].map(byId);
    label.addEventListener("input", () => {
      const node = editor.selected;
      editor.edit((commands) => commands.describe(node, label.value.trim()), `label ${node.id}`);
    });
    name.addEventListener("change", () => {
      const { key } = editor.selected;
      const renamed = editor.edit((commands) => commands.rename(key, name.value.trim()));
      name.setAttribute("aria-invalid", !renamed);
    });
    gates.addEventListener("change", ({ target }) => {
      const kind = gates.querySelector(":checked").value;
      if (target === votes && !(votes.value && votes.validity.valid)) return this.update();
      if (!editor.edit((commands) => commands.setKind(editor.selected, kind, target === votes ? votes.valueAsNumber : undefined))) this.update();
    });
    byId("node-more-gates").addEventListener("click", () => {
      gates.classList.add("all");
      gates.querySelector(".rare input").focus();
    });
    editor.on("change", () => this.update());
    editor.on("figures", () => this.#showFigure());
  }

  focus() {
    (this.forms.find(({ form }) => !form.hidden) ?? byId("node-label")).focus();
  }

  update() {
    const node = this.editor.selected;
    byId("node").hidden = !node;
    for (const form of this.forms) form.update();
    if (!node) return;
    const { part, gate } = node;
    const isOther = this.shown !== node.id;
    this.shown = node.id;
    const fill = (field, value) => {
      if (isOther || field !== document.activeElement || field.value.trim() !== value) field.value = value;
      field.removeAttribute("aria-invalid");
    };
    if (isOther) this.root.scrollTop = 0;
    byId("node-kind").textContent = say(part?.cells?.counts === "frequency" ? "initiator" : (part?.section ?? "group"));
    fill(byId("node-label"), part?.record.label ?? "");
    byId("node-label").placeholder = nodeTitle(node);
    if (isOther || byId("node-name") !== document.activeElement) fill(byId("node-name"), part?.name ?? "");
    byId("node-name").parentElement.hidden = !part;
    byId("node-gates").hidden = !gate || gate.kind === "network";
    for (const radio of byId("node-gates").querySelectorAll("[type=radio]")) radio.checked = radio.value === gate?.kind;
    byId("node-votes").parentElement.hidden = !(gate && isVote(gate));
    Object.assign(byId("node-votes"), { value: gate?.k ?? "" });
    this.#showFigure();
    this.#showUses(node);
  }

  #showFigure() {
    const { selected: node, figures } = this.editor;
    if (!node) return;
    const [value, unit, state] = figureLines(node, figures.of(node.formula));
    Object.assign(byId("node-figure"), { className: `figure ${state}` }).replaceChildren(element("b", {}, value), " ", unit);
    byId("node-sentence").textContent = node.gate ? figures.sentenceOf(node.formula) : "";
    byId("node-sentence").hidden = !node.gate || (node.part && isBlank(node.part));
    const never = this.root.querySelector("[data-action=never]");
    const isEmpty = Boolean(node.part) && isBlank(node.part);
    never.hidden = !node.key || (isEmpty && !figures.never.has(node.key));
    never.setAttribute("aria-pressed", figures.never.has(node.key));
    for (const analyse of this.root.querySelectorAll("[data-action=analyse]")) analyse.hidden = !node.gate || isEmpty;
  }

  #showUses({ key, id, part }) {
    const { editor } = this;
    const { graph } = editor;
    const others = key ? graph.index.uses.get(key).filter((slot) => slot.id !== id) : [];
    const items = [
      ...others.slice(0, MAX_USES_SHOWN).map((slot) => button(titleOf(graph.get(slot.owner)), () => editor.select(slot.id), "link")),
      ...(others.length > MAX_USES_SHOWN ? [`… (${others.length})`] : []),
      ...[...(graph.users.get(key) ?? []), ...(byId("events").hidden ? graph.treesWith(key) : [])].map(linkTo),
    ];
    byId("node-uses").hidden = !items.length;
    byId("node-uses").querySelector("ul").replaceChildren(...items.map((item) => element("li", {}, item)));
    byId("node-group").hidden = !graph.groups.some((members) => members.includes(key));
    byId("node-illustrative").hidden = !part?.record.illustrative;
    const log = byId("node-log");
    log.hidden = !(page.mayEdit && part?.section === "preconditions");
    // A new precondition gets its row from the save that the click makes first.
    log.href = graph.rows[key] ? log.dataset.url.replace(/[0-]{36}/, graph.rows[key]) : location.pathname;
  }
}
