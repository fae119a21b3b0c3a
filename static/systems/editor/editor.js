// What the page's parts share: the graph, its history, the drawn nodes and the selection. They hear of changes from here.
import { Commands } from "./commands.js";
import { Graph } from "./graph.js";
import { History } from "./history.js";
import { foldedAtFirst, foldId, layOut } from "./layout.js";
import { remark } from "./notices.js";
import { page, Refusal } from "./page.js";

export class Editor extends EventTarget {
  nodes = new Map();
  selected = undefined;
  isLocked = false;
  maySelectNothing = false; // as in an event tree, where not every spot is a part
  lifted = undefined; // the node that was cut, and moves at the next paste

  constructor(state) {
    super();
    this.graph = new Graph(state);
    this.history = new History(this.graph);
    this.closed = foldedAtFirst(this.graph);
  }

  on(name, listener) {
    this.addEventListener(name, (event) => listener(event.detail));
  }

  emit(name, detail = {}) {
    this.dispatchEvent(new CustomEvent(name, { detail }));
  }

  // Runs commands as one edit. They may give the id of the node to select. False if the edit was refused.
  edit(work, topic) {
    if (!page.mayEdit || this.isLocked) return false;
    let commands;
    try {
      const id = this.history.run((put) => {
        commands = new Commands(this.graph, put);
        return work(commands);
      }, { topic, selected: this.selected?.id });
      remark([...new Set(commands.remarks)].join(" "), commands.links);
      this.lifted = undefined;
      this.refresh(id);
      return true;
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      remark(error.message, error.links);
      return false;
    }
  }

  step(direction) {
    if (this.isLocked) return;
    remark();
    this.lifted = undefined;
    this.refresh(this.history[direction](this.selected?.id));
  }

  select(id, follow = true) {
    if (!this.nodes.has(id)) return this.refresh(id);
    this.selected = this.nodes.get(id);
    this.emit("change", { follow });
  }

  show(key) {
    if (this.graph.get(key)?.section === "event_trees") return this.emit("showEvents", { key });
    this.select(this.graph.index.home.get(key)?.id);
  }

  fold(node, closed = !node.isFolded) {
    this.closed[closed ? "add" : "delete"](foldId(node));
    this.selected = node;
    this.refresh();
  }

  // Lays the trees out anew. With an id it opens the way to that node, and selects it.
  refresh(id) {
    const old = this.selected;
    const { home } = this.graph.index;
    let wanted = id ?? old?.id;
    if (!id && old?.key && !this.graph.index.uses.get(old.key)?.some((slot) => slot.id === old.id)) wanted = home.get(old.key)?.id ?? wanted;
    if (wanted) this.#openTo(wanted);
    Object.assign(this, layOut(this.graph, this.closed, wanted));
    const ancestors = [];
    for (let node = old; node; node = node.parent) ancestors.push(node);
    const anchor = ancestors.find((node) => this.nodes.has(node.id));
    this.selected = this.nodes.get(wanted) ?? (this.maySelectNothing ? undefined : (this.nodes.get(anchor?.id) ?? this.roots[0]));
    this.emit("change", { anchor, follow: Boolean(id) });
  }

  #openTo(id) {
    for (let at = id; at?.includes("/"); ) {
      const [owner, path] = at.split("/");
      const steps = path.split(".");
      for (let length = 1; length < steps.length; length++) this.closed.delete(`${owner}/${steps.slice(0, length).join(".")}`);
      this.closed.delete(owner);
      at = this.graph.index.home.get(owner)?.id;
    }
  }
}
