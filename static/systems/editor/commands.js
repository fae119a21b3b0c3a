// The edits of a tree. They take nodes of the layout, and most give the id of the node to select.
// A node's slot is `owner` and `path`: the event whose logic holds it, and the way down to it there.
import { TreeCommands } from "./event-commands.js";
import { gateOf, isVote, LOGIC_KEYS, mapKeys, termAt, without, write, writeOwn } from "./formula.js";
import { isBlank, isGate, slotId, titleOf } from "./graph.js";
import { page, Refusal, say } from "./page.js";

const NAME = /^[\p{L}_][\p{L}\p{M}\p{N}_-]{0,199}$/u;
const RESERVED = ["and", "or", "not", "xor", "и", "или", "не", "true", "false"];
const HOLE = Object.freeze({ hole: true }); // keeps a moved node's place, so that no path shifts under the move

function replaced(term, path, change) {
  if (!path.length) return change(term);
  return { ...term, inputs: term.inputs.with(path[0], replaced(term.inputs[path[0]], path.slice(1), change)) };
}

// Without holes, and without the groups that they leave empty.
function swept(gate) {
  const inputs = gate.inputs.filter((term) => term !== HOLE).map((term) => (term.inputs ? swept(term) : term));
  return { ...gate, inputs: inputs.filter((term) => term.inputs?.length !== 0) };
}

export class Commands {
  remarks = [];

  constructor(graph, put) {
    Object.assign(this, { graph, put });
  }

  create(section, label) {
    if (this.graph.parts.size >= page.limits.parts) throw new Refusal("tooMany", { limit: page.limits.parts });
    const part = this.graph.fresh(section, label);
    this.put(part.key, part);
    return part.key;
  }

  update(key, values) {
    this.put(key, { ...this.graph.get(key), ...values });
  }

  setText(key, field, text) {
    const { record } = this.graph.get(key);
    if (text !== (record[field] ?? "")) this.update(key, { record: text ? { ...record, [field]: text } : without(record, [field]) });
  }

  rename(key, name) {
    if (name === this.graph.nameOf(key)) return;
    if (!NAME.test(name) || RESERVED.includes(name.toLowerCase())) throw new Refusal("badName", { name });
    const taken = [...this.graph.parts.values()].some((part) => part.name === name);
    if (taken || (name !== key && (this.graph.parts.has(name) || this.graph.saved.has(name)))) throw new Refusal("takenName", { name });
    this.update(key, { name });
  }

  // Describing a group that has no name makes an event of it.
  describe(node, text) {
    if (node.key) return this.setText(node.key, "label", text);
    if (!text || !node.term.inputs) return undefined;
    const key = this.create("events", text);
    this.#setGate(key, node.term);
    return this.replace(node, { key });
  }

  // Gives the new node's id. With no `index`, it comes last.
  insert(parent, term, index) {
    const { owner, path } = this.#opened(parent);
    return this.insertAt(owner, path, term, index);
  }

  insertAt(owner, path, term, index) {
    if (this.graph.under(term).has(owner)) throw new Refusal("cycle");
    const gate = termAt(this.#editable(owner), path);
    if (gate.kind === "not" && gate.inputs.some((input) => input !== HOLE)) throw new Refusal("oneInput");
    if (term.key && gate.inputs.some((input) => input.key === term.key)) throw new Refusal("alreadyThere", { title: titleOf(this.graph.get(term.key)) });
    const at = index ?? gate.inputs.length;
    this.#change(owner, path, () => ({ ...gate, inputs: gate.inputs.toSpliced(at, 0, term) }));
    return slotId(owner, [...path, at]);
  }

  replace(node, term) {
    this.#change(node.owner, node.path, () => term);
    return node.id;
  }

  // Puts an existing event in place of a new one.
  reuse(node, key) {
    this.#change(node.owner, node.path, () => HOLE);
    this.insertAt(node.owner, node.path.slice(0, -1), { key }, node.path.at(-1));
    this.#sweep(node.owner);
    this.put(node.key, undefined);
    this.remarks.push(say("reused", { title: titleOf(this.graph.get(key)) }));
    return node.id;
  }

  move(node, parent, index) {
    const term = node.owner ? { ...node.term } : { key: node.key };
    const { owner, path } = this.#opened(parent);
    if (owner === node.owner && node.path.every((step, at) => path[at] === step)) throw new Refusal("cycle");
    if (node.owner) this.#change(node.owner, node.path, () => HOLE);
    const marked = { ...term, moved: true };
    this.insertAt(owner, path, marked, index);
    for (const key of new Set([node.owner, owner])) if (key) this.#sweep(key);
    const find = (one, way) => (one.moved ? way : (one.inputs ?? []).map((input, at) => find(input, [...way, at])).find(Boolean));
    const found = find(gateOf(this.graph.get(owner)), []);
    this.#change(owner, found, (one) => without(one, ["moved"]));
    return slotId(owner, found);
  }

  setKind(node, kind, k) {
    const { owner, path } = this.#opened(node);
    this.#change(owner, path, (gate) => {
      if (gate.kind === kind && (k ?? gate.k) === gate.k) return gate;
      return { kind, k: isVote({ kind }) ? (k ?? (gate.k || 2)) : 0, inputs: gate.inputs };
    });
  }

  negate(node) {
    if (node.term?.kind === "not") return this.replace(node, node.term.inputs[0]);
    if (node.owner && node.parent.gate.kind !== "not") return this.replace(node, { kind: "not", inputs: [node.term] });
    const { owner, path } = this.#opened(node.owner ? node.parent : node);
    this.#change(owner, path, (gate) => {
      if (!gate.inputs.length) return gate;
      if (gate.kind !== "not") return { kind: "not", inputs: [gate] };
      return path.length || gate.inputs[0].inputs ? gate.inputs[0] : { kind: "or", inputs: gate.inputs };
    });
    return node.owner && node.parent.key === undefined ? node.parent.id : node.id;
  }

  // Puts a new gate between the node and its parent.
  wrap(node) {
    if (!node.owner) throw new Refusal("atTheTop");
    const key = this.create("events");
    this.#setGate(key, { kind: node.parent.gate.kind === "or" ? "and" : "or", inputs: [node.term] });
    return this.replace(node, { key });
  }

  // Takes the node out of its gate. What is then used nowhere goes too, unless something outside the fault trees uses it.
  // A node at the top is deleted from the event trees too.
  remove(node) {
    const { graph } = this;
    const branch = graph.under(node.owner ? node.term : { key: node.key });
    if (node.owner) {
      this.#change(node.owner, node.path, () => HOLE);
      this.#sweep(node.owner);
    } else {
      const users = [...(graph.users.get(node.key) ?? []), ...graph.index.uses.get(node.key).map(({ owner }) => ({ title: titleOf(graph.get(owner)), url: `#${owner}` }))];
      if (users.length) throw new Refusal("inUse", { title: titleOf(node.part) }, users);
      for (const tree of graph.index.inTrees.get(node.key) ?? []) if (graph.get(node.key)) new TreeCommands(this, tree).forget(node.key);
    }
    const usersOf = (key) => [...(graph.users.get(key) ?? []), ...graph.treesWith(key)];
    const needed = graph.inOrder().filter(({ key, section }) => !branch.has(key) || usersOf(key).length || (section === "outcomes" && key !== node.id));
    const staying = graph.under({ inputs: needed.map(({ key }) => ({ key })) });
    for (const key of branch) if (!staying.has(key)) this.put(key, undefined);
    const kept = [...branch].filter((key) => usersOf(key).length && graph.get(key).section !== "outcomes" && !graph.index.uses.get(key).length);
    if (kept.length) {
      this.remarks.push(say("keptAside", { title: kept.slice(0, 3).map((key) => titleOf(graph.get(key))).join("; ") }));
      this.links = kept.flatMap(usersOf);
    }
    return node.parent?.id;
  }

  // A branch's own events are doubled. What the rest of the model uses too stays one event.
  copyOf({ term, parts, shared }) {
    const copies = new Map();
    const copy = (key) => {
      if (shared.has(key) && this.graph.get(key)) return key;
      if (!copies.has(key)) {
        const part = parts.get(key);
        const made = this.create(isGate(part) ? "events" : "preconditions");
        copies.set(key, made);
        const own = without(part.record, isGate(part) ? Object.keys(without(part.record, ["note"])) : ["attributes", "log"]);
        const record = { ...own, label: say("copyOf", { title: titleOf(part) }) };
        this.update(made, { record, cells: part.cells });
        if (part.record.network) {
          const links = part.record.network.links.map((link) => (link.via ? { ...link, via: copy(link.via) } : link));
          this.update(made, { record: { ...record, network: { ...part.record.network, links } } });
        } else if (isGate(part)) this.#setGate(made, mapKeys(gateOf(part), copy));
      }
      return copies.get(key);
    };
    const made = mapKeys(term, copy);
    this.remarks.push(say("copied"));
    return made;
  }

  // `items` are {label, kind, k, children}. A description that the model has already means that same event.
  outlineTerms(items) {
    const known = new Map();
    let reused = 0;
    const build = ({ label, kind, k, children }) => {
      const [same, rival] = known.has(label) ? [this.graph.get(known.get(label))] : this.graph.called(label);
      if (label && same && !rival && !children.length) {
        reused += 1;
        return { key: same.key };
      }
      const key = this.create(children.length ? "events" : "preconditions", label);
      const inputs = children.map(build);
      if (inputs.length) this.#setGate(key, kind === "not" && inputs.length > 1 ? { kind, inputs: [{ kind: "or", inputs }] } : { kind: kind ?? "or", k, inputs });
      known.set(label, key);
      return { key };
    };
    const terms = items.map(build);
    if (reused) this.remarks.push(say("reusedMany", { count: reused }));
    return terms;
  }

  // Where a node's inputs stand. A precondition of which nothing is known yet becomes an event.
  #opened(node) {
    if (!node.key) {
      if (!node.term.inputs) throw new Refusal("noInputs", { title: write(node.term) });
      return node;
    }
    const part = this.graph.get(node.key);
    if (!isGate(part)) {
      if (!isBlank(part) || part.typed?.evidence) throw new Refusal("noInputs", { title: titleOf(part) });
      if (this.graph.users.has(part.key)) throw new Refusal("usedAsPrecondition", { title: titleOf(part) }, this.graph.users.get(part.key));
      const { label, note, source, attributes } = part.record;
      const record = JSON.parse(JSON.stringify({ label, note: [note, source].filter(Boolean).join("\n") || undefined, attributes }));
      const madeUp = part.name === part.key && !this.graph.saved.has(part.key);
      this.update(part.key, { section: "events", record, tree: null, name: madeUp ? this.graph.fresh("events").name : part.name });
    }
    return { owner: node.key, path: [] };
  }

  #editable(key) {
    const part = this.graph.get(key);
    if (part.record.network) throw new Refusal("network");
    return gateOf(part);
  }

  #change(owner, path, change) {
    const gate = this.#editable(owner);
    const before = termAt(gate, path);
    const after = change(before);
    if (after === before) return;
    if (this.graph.get(owner).record.paths) this.remarks.push(say("pathsToFormula"));
    this.#setGate(owner, replaced(gate, path, () => after));
  }

  #sweep(owner) {
    const gate = swept(gateOf(this.graph.get(owner)));
    this.#setGate(owner, gate.kind === "not" && !gate.inputs.length ? { kind: "or", inputs: [] } : gate);
  }

  #setGate(key, tree) {
    const { record, typed = {} } = this.graph.get(key);
    const rest = without(record, tree.inputs.length ? ["paths"] : LOGIC_KEYS);
    this.update(key, { tree, record: tree.inputs.length ? { ...rest, formula: writeOwn(tree) } : rest, typed: without(typed, ["logic"]) });
  }
}
