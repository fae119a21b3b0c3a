// The tree, the formula and the sentence of one event. The formula is what is saved:
// the tree writes it at once, and is redrawn from the server's reading when the formula is typed.
import { announceChange } from "./layout.js";
import { groupWithin, holds, isVote, parentOf, writeFormula } from "./tree.js";

const stamp = (id) => document.getElementById(id).content.firstElementChild.cloneNode(true);

export class LogicEditor {
  constructor(form) {
    this.form = form;
    this.box = document.getElementById("logic");
    this.canvas = this.box.querySelector(".tree");
    this.formula = this.box.querySelector("textarea");
    this.marks = this.box.querySelector(".formula-marks");
    this.fault = this.box.querySelector(".formula-fault");
    this.labels = new Map();
    this.drawnFrom = null; // the text that the tree stands for
    this.moving = null;

    this.formula.addEventListener("input", () => {
      this.marks.replaceChildren();
      this.canvas.inert = this.formula.value !== this.drawnFrom; // an old tree must not overwrite newer typing
    });
    this.formula.addEventListener("scroll", () => { this.marks.scrollTop = this.formula.scrollTop; });
    this.canvas.addEventListener("click", ({ target }) => this.act(target.closest("button[data-do]")));
    this.canvas.addEventListener("change", ({ target }) => this.act(target.closest("select[data-do]")));
    this.canvas.addEventListener("input", ({ target }) => this.act(target.closest("input[data-do]")));
    this.canvas.addEventListener("picked", ({ target, detail }) => this.addCause(this.nodeAt(target), detail));
    this.canvas.addEventListener("keydown", (event) => {
      if (event.key === "Enter" && event.target.matches("input")) event.preventDefault(); // it would send the form
    });
    this.refusal = this.fault.textContent.trim() && this.formula.value;
    this.follow(JSON.parse(document.getElementById("formula-state").textContent));
  }

  follow({ tree, labels, sentence, fault }) {
    const words = this.box.querySelector(".in-words");
    words.hidden = !sentence;
    words.querySelector("p").textContent = sentence;
    if (fault || this.refusal !== this.formula.value) this.showFault(fault);

    const learnt = Object.keys(labels).some((name) => !this.labels.has(name));
    for (const [name, label] of Object.entries(labels)) this.labels.set(name, label);
    if (tree && this.formula.value !== this.drawnFrom) {
      this.root = tree.inputs ? tree : { kind: "or", inputs: [tree] };
      this.drawnFrom = this.formula.value;
      this.draw();
    } else if (tree && learnt) {
      this.draw();
    } else if (!tree && (!this.root || !fault) && this.formula.value !== this.drawnFrom) {
      this.root = this.drawnFrom = null;
      this.canvas.replaceChildren(stamp(fault && !fault.unknown ? "tree-unread" : "tree-too-large"));
    }
    this.canvas.inert = Boolean(this.root) && this.formula.value !== this.drawnFrom;
  }

  showFault(fault) {
    this.formula.setAttribute("aria-invalid", Boolean(fault));
    this.formula.setAttribute("aria-describedby", this.fault.id);
    this.fault.replaceChildren();
    this.marks.replaceChildren();
    if (!fault) return;
    this.marks.append(fault.before, Object.assign(document.createElement("mark"), { textContent: fault.marked }), fault.after, "\n");
    this.marks.scrollTop = this.formula.scrollTop;
    this.say(fault.message);
    if (fault.unknown) {
      const button = this.fault.appendChild(stamp("add-unknown"));
      button.addEventListener("click", async () => {
        if (await this.createPrecondition({ name: fault.unknown })) announceChange(this.formula);
      });
    }
  }

  say(message) {
    this.fault.replaceChildren(Object.assign(document.createElement("p"), { className: "error", textContent: message }));
  }

  async createPrecondition(fields) {
    const body = new URLSearchParams({ ...fields, csrfmiddlewaretoken: this.form.elements.csrfmiddlewaretoken.value });
    const answer = await fetch(this.box.dataset.addCause, { method: "POST", body })
      .then((response) => response.json())
      .catch(() => ({ error: document.getElementById("trouble").dataset.offline }));
    if (answer.error) this.say(answer.error);
    return answer.error ? null : answer;
  }

  async addCause(group, option) {
    const cause = option.isNew ? await this.createPrecondition({ label: option.label }) : option;
    if (!cause) return;
    this.labels.set(cause.name, cause.label || cause.name);
    group.inputs.push({ name: cause.name });
    this.changed(group, "[data-do=ask]");
  }

  nodeAt(element) {
    return this.nodes.get(element.closest(".node"));
  }

  act(control) {
    if (!control) return;
    const node = this.nodeAt(control) ?? this.moving;
    const parent = parentOf(this.root, node);
    const replace = (...nodes) => parent.inputs.splice(parent.inputs.indexOf(node), 1, ...nodes);
    const actions = {
      ask: () => {
        const input = control.parentElement.querySelector("input");
        input.hidden = false;
        input.focus();
      },
      group: () => {
        node.inputs.push(groupWithin(node));
        this.changed(node.inputs.at(-1), "[data-do=ask]");
      },
      negate: () => {
        node.not = !node.not;
        this.changed(node, "[data-do=negate]");
      },
      kind: () => {
        node.kind = control.value;
        node.k ||= 2;
        this.changed(node, "[data-do=kind]");
      },
      k: () => {
        node.k = control.value;
        this.write();
      },
      wrap: () => {
        const group = groupWithin(parent ?? node, [node]);
        if (parent) replace(group);
        else this.root = group;
        this.changed(group, "[data-do=kind]");
      },
      dissolve: () => {
        replace(...node.inputs);
        this.changed(parent, "[data-do=kind]");
      },
      remove: () => {
        replace();
        this.changed(parent, "[data-do=ask]");
      },
      lift: () => {
        this.moving = node;
        this.draw();
        this.canvas.querySelector("[data-do=drop]:not([hidden]), [data-do=stay]").focus();
      },
      stay: () => this.changed(node, "summary", false),
      drop: () => {
        const { inputs } = parentOf(this.root, this.moving);
        node.inputs.push(...inputs.splice(inputs.indexOf(this.moving), 1));
        this.changed(this.moving, "summary");
      },
    };
    actions[control.dataset.do]();
  }

  changed(node, control, rewrite = true) {
    this.moving = null;
    if (rewrite) this.write();
    this.draw();
    const [element] = [...this.nodes].find(([, drawn]) => drawn === node) ?? [];
    element?.querySelector(`:scope > div ${control}`).focus();
  }

  write() {
    this.formula.value = this.drawnFrom = writeFormula(this.root);
    announceChange(this.formula);
  }

  draw() {
    this.nodes = new Map();
    if (this.moving && !holds(this.root, this.moving)) this.moving = null;
    const list = document.createElement("ul");
    list.append(this.drawNode(this.root, null));
    this.canvas.replaceChildren(list, ...(this.moving ? [stamp("tree-moving")] : []));
  }

  drawNode(node, parent) {
    const element = stamp(node.inputs ? "tree-group" : "tree-cause");
    const part = (action) => element.querySelector(`[data-do=${action}]`);
    this.nodes.set(element, node);
    element.classList.toggle("lifted", node === this.moving);
    part("negate").setAttribute("aria-pressed", Boolean(node.not));
    if (!node.inputs) {
      const label = this.labels.get(node.name) ?? node.name;
      element.classList.toggle("unknown", !node.constant && !this.labels.has(node.name));
      element.querySelector(".node-title span").textContent = label;
      element.querySelector(".node-title code").textContent = label === node.name ? "" : node.name;
      const link = element.querySelector(".menu-items a");
      link.search = new URLSearchParams({ name: node.name });
      link.hidden = !this.labels.has(node.name);
      return element;
    }
    element.dataset.kind = part("kind").value = node.kind;
    part("k").value = node.k ?? "";
    part("k").parentElement.hidden = !isVote(node);
    part("drop").hidden = !this.moving || holds(this.moving, node) || node.inputs.includes(this.moving);
    for (const action of ["lift", "dissolve", "remove"]) part(action).hidden = !parent;
    part("dissolve").hidden ||= Boolean(node.not); // its “not” would be lost
    element.querySelector("ul").append(...node.inputs.map((inner) => this.drawNode(inner, node)));
    return element;
  }
}
