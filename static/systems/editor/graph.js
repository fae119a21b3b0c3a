// The model as the page holds it. A part is {key, name, section, record, tree, order}, and is replaced, never changed.
// Logic refers to parts by key, which a new name leaves alone. An event tree's key is "@" and its name, which no cause can have.
import { eachUse, gateOf } from "./formula.js";
import { folded } from "./page.js";

const PREFIXES = { preconditions: "x", events: "e", outcomes: "y", event_trees: "@t" };

export const slotId = (owner, path) => (owner ? `${owner}/${path.join(".")}` : path[0]);
export const isGate = (part) => part.section === "events" || part.section === "outcomes";
export const isCause = (part) => part.section !== "event_trees";
export const titleOf = (part) => part.record.label || part.name.replace(/^@/, "");
// An outcome `isEnd` if sequences of event trees end in it. Then it needs no logic of its own.
export const isBlank = (part) => (isGate(part) ? !gateOf(part).inputs.length && !part.record.network && !part.isEnd : part.cells.figure === "");

// A paste looks up each of its lines among all the parts.
const foldedTitles = new WeakMap();
const foldedTitle = (part) => foldedTitles.get(part) ?? foldedTitles.set(part, folded(titleOf(part))).get(part);

export class Graph {
  version = 0;
  #index = null;

  constructor(state) {
    this.load(state);
  }

  load(state) {
    this.parts = new Map(state.parts.map((part, order) => [part.key, { ...part, order }]));
    this.everUsed = new Set(this.parts.keys());
    this.nextOrder = this.parts.size;
    this.numbers = {};
    this.takeAsSaved(state);
  }

  takeAsSaved({ revision, rows, users, groups, done }, saved = new Map(this.parts)) {
    Object.assign(this, { revision, rows, groups, done, saved, users: new Map(Object.entries(users)) });
    this.touch();
  }

  touch() {
    this.version += 1;
    this.#index = null;
  }

  get(key) {
    return this.parts.get(key);
  }

  put(key, part) {
    if (part) {
      this.parts.set(key, part);
      this.everUsed.add(key).add(part.name);
      this.nextOrder = Math.max(this.nextOrder, part.order + 1);
    } else this.parts.delete(key);
    this.touch();
  }

  fresh(section, label = "") {
    let key;
    do {
      this.numbers[section] = (this.numbers[section] ?? 0) + 1;
      key = PREFIXES[section] + this.numbers[section];
    } while (this.everUsed.has(key));
    const own = section === "preconditions" ? { cells: { figure: "", counts: "" } } : { tree: null };
    return { key, name: key, section, record: label ? { label } : {}, order: this.nextOrder++, ...own };
  }

  // With no section, all but the event trees.
  inOrder(section) {
    return [...this.parts.values()].filter((part) => (section ? part.section === section : isCause(part))).sort((a, b) => a.order - b.order);
  }

  isInEventTree(key) {
    return this.index.inTrees.has(key);
  }

  // Links to the event trees that use a part, or end in it.
  treesWith(key) {
    return [...(this.index.inTrees.get(key) ?? [])].map((tree) => ({ title: titleOf(this.get(tree)), url: `#${tree}` }));
  }

  nameOf = (key) => this.get(key)?.name ?? key;

  // By description, and failing that by name. Several parts may have one description.
  called(text) {
    const wanted = folded(text);
    const [parts, name] = [[...this.parts.values()].filter(isCause), text.trim()];
    const found = parts.filter((part) => foldedTitle(part) === wanted);
    return found.length ? found : parts.filter((part) => part.name === name);
  }

  // `uses` are the slots that hold each part; `home` is the one under which its branch is drawn, the nearest to the top.
  // `inTrees` are the keys of the event trees that have each part, and `ends` the outcomes that they end in.
  get index() {
    if (this.#index) return this.#index;
    const [uses, below, home] = [new Map(), new Map(), new Map()];
    const parts = this.inOrder();
    for (const part of parts) uses.set(part.key, []);
    for (const part of parts.filter(isGate)) {
      below.set(part.key, []);
      eachUse(gateOf(part), (key, path) => {
        const slot = { key, owner: part.key, path, id: slotId(part.key, path) };
        uses.get(key).push(slot);
        below.get(part.key).push(slot);
      });
    }
    const unused = (section) => parts.filter((part) => part.section === section && !uses.get(part.key).length);
    const roots = [...parts.filter((part) => part.section === "outcomes"), ...unused("events"), ...unused("preconditions")].map((part) => part.key);
    for (const key of roots) home.set(key, { key, owner: null, path: [], id: key });
    for (const root of roots) {
      const queue = [root];
      for (const key of queue) {
        for (const slot of below.get(key) ?? []) {
          if (home.has(slot.key)) continue;
          home.set(slot.key, slot);
          queue.push(slot.key);
        }
      }
    }
    const [inTrees, ends] = [new Map(), new Set()];
    for (const { key: owner, tree, record } of this.inOrder("event_trees")) {
      const note = (key) => inTrees.set(key, (inTrees.get(key) ?? new Set()).add(owner));
      eachUse(tree, note);
      for (const { outcome } of record.sequences.filter((one) => one.outcome)) {
        note(outcome);
        ends.add(outcome);
      }
    }
    this.#index = { uses, home, roots, inTrees, ends };
    return this.#index;
  }

  // The keys of all the parts in a term and under it.
  under(term) {
    const keys = new Set();
    eachUse(term, (key) => keys.add(key));
    for (const key of keys) if (isGate(this.get(key))) eachUse(gateOf(this.get(key)), (inner) => keys.add(inner));
    return keys;
  }

  // The parts that differ from the saved ones, as [key, part or undefined].
  changed() {
    const text = (part) => JSON.stringify(part && [part.name, part.section, part.record, Boolean(part.isEnd), Object.keys(part.typed ?? {})]);
    const differs = (key) => this.get(key) !== this.saved.get(key) && text(this.get(key)) !== text(this.saved.get(key));
    const keys = [...new Set([...this.saved.keys(), ...this.parts.keys()])].filter(differs);
    return keys.map((key) => [key, this.get(key)]).sort(([, a], [, b]) => (a?.order ?? 0) - (b?.order ?? 0));
  }

  edits(recordOf = (part) => part.record) {
    return this.changed().map(([key, part]) => (part ? { key, name: part.name, section: part.section, record: recordOf(part) } : { key }));
  }
}
