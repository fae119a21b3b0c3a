// The edits of an event tree. A fork is always made with both its branches and taken out whole,
// so sequences that divide their start among them still do after any edit.
import { forksOf, meets, sequencesOf, signed, startOf } from "./event-forks.js";
import { eachUse, without, write } from "./formula.js";
import { isBlank, titleOf } from "./graph.js";
import { page, Refusal, say } from "./page.js";

const stepOf = (barrier, holds) => (holds ? barrier : { kind: "not", inputs: [barrier] });
const endingIn = ({ record, terms }, outcome) => ({ terms, record: outcome ? { ...record, outcome } : without(record, ["outcome"]) });
const beginning = ({ record, terms }, depth) => ({ record: { path: record.path.slice(0, depth) }, terms: terms.slice(0, depth) });
const EMPTY = { record: { path: [] }, terms: [] };

// The steps that stay keep their spelling.
function spliced({ record, terms }, at, count, ...steps) {
  return { record: { ...record, path: record.path.toSpliced(at, count, ...steps.map((step) => write(step))) }, terms: terms.toSpliced(at, count, ...steps) };
}

export function createTree(commands) {
  const key = commands.create("event_trees");
  commands.update(key, { record: { label: say("newTree", { number: key.match(/\d+/)[0] }), sequences: [EMPTY.record] }, tree: { inputs: [{ inputs: [] }, { inputs: [] }] } });
  return key;
}

export class TreeCommands {
  constructor(commands, key) {
    Object.assign(this, { commands, key, graph: commands.graph });
  }

  get #part() {
    return this.graph.get(this.key);
  }

  setStart(key) {
    const { record, tree } = this.#part;
    this.#put({ ...this.#part, record: key ? { ...record, start: key } : without(record, ["start"]), tree: { inputs: tree.inputs.with(0, { inputs: key ? [{ key }] : [] }) } });
  }

  // Both new branches go on as the old one did. Ways that have the barrier already are left alone.
  split(ways, barrier) {
    const all = sequencesOf(this.#part);
    const free = ways.filter((way) => !meets(all, way, write(barrier)));
    if (!free.length) throw new Refusal("alreadyOnTheWay");
    this.#replace(free.map((way) => [way, [true, false].flatMap((holds) => way.sequences.map((at) => spliced(all[at], way.depth, 0, stepOf(barrier, holds))))]));
  }

  // With no `outcome`, in no harm. The forks that follow are dropped.
  end(way, outcome) {
    const first = sequencesOf(this.#part)[way.sequences[0]];
    this.#replace([[way, [endingIn(first.terms.length === way.depth ? first : beginning(first, way.depth), outcome)]]]);
  }

  // The other branch of a pair then goes straight on.
  removeBranch(way) {
    const all = sequencesOf(this.#part);
    const { parent } = way;
    const others = parent.onward.filter((one) => one !== way).flatMap((one) => one.sequences).map((at) => all[at]);
    const kept = parent.isPair ? others.map((one) => spliced(one, parent.depth, 1)) : others;
    this.#replace([[parent, kept.length ? kept : [beginning(all[way.sequences[0]], parent.depth)]]]);
  }

  // Keeps the branches with this answer.
  removeBarrier(text, answer) {
    const isAsked = (term) => signed(term).text === text;
    const kept = sequencesOf(this.#part).filter(({ terms }) => terms.every((term) => !isAsked(term) || signed(term).holds === answer));
    const cut = (one) => (one.terms.some(isAsked) ? cut(spliced(one, one.terms.findIndex(isAsked), 1)) : one);
    this.#write(kept.length ? kept.map(cut) : [EMPTY]);
  }

  // Gives each fork of one branch the other, which ends in no harm.
  complete() {
    const lone = forksOf(this.#part).ways.filter((way) => way.isLone);
    const all = sequencesOf(this.#part);
    const after = new Map();
    for (const way of lone.reverse()) {
      const [{ barrier, holds }, last] = [way.onward[0].step, way.sequences.at(-1)];
      after.set(last, [...(after.get(last) ?? []), spliced(beginning(all[last], way.depth), way.depth, 0, stepOf(barrier, !holds))]);
    }
    this.#write(all.flatMap((one, at) => [one, ...(after.get(at) ?? [])]));
  }

  // Follows the deletion of a part, which from now on never happens.
  forget(key) {
    const { commands } = this;
    const names = { title: titleOf(this.graph.get(key)), tree: titleOf(this.#part) };
    if (startOf(this.#part)?.key === key) {
      this.setStart();
      commands.remarks.push(say("startGone", names));
    }
    if (sequencesOf(this.#part).some(({ terms }) => terms.some((term) => signed(term).text === key))) {
      this.removeBarrier(key, false);
      commands.remarks.push(say("barrierGone", names));
    }
    if (this.#part.record.sequences.some(({ outcome }) => outcome === key)) {
      this.#write(sequencesOf(this.#part).map((one) => (one.record.outcome === key ? endingIn(one) : one)));
      commands.remarks.push(say("endGone", names));
    }
    eachUse(this.#part.tree, (used) => {
      if (used === key) throw new Refusal("inUse", names, [{ title: names.tree, url: `#${this.key}` }]);
    });
  }

  remove() {
    this.#put(undefined);
  }

  // Each change is a way, and the sequences that take the place of its own.
  #replace(changes) {
    const rows = sequencesOf(this.#part).map((one) => [one]);
    for (const [way, sequences] of changes) for (const at of way.sequences) rows[at] = at === way.sequences[0] ? sequences : [];
    this.#write(rows.flat());
  }

  #write(sequences) {
    const part = this.#part;
    const { sequences: most, steps } = page.limits;
    const elsewhere = this.graph.inOrder("event_trees").reduce((sum, one) => sum + (one === part ? 0 : one.record.sequences.length), 0);
    if (elsewhere + sequences.length > most || sequences.some(({ terms }) => terms.length > steps)) throw new Refusal("tooManySequences", { most, steps });
    const tree = { inputs: [part.tree.inputs[0], ...sequences.map(({ terms }) => ({ inputs: terms }))] };
    this.#put({ ...part, record: { ...part.record, sequences: sequences.map(({ record }) => record) }, tree });
  }

  // What the tree lets go of stays in the model, unless it is only a description that nothing else uses.
  #put(part) {
    const { graph, commands } = this;
    const before = [...graph.index.inTrees].filter(([, trees]) => trees.has(this.key)).map(([key]) => key);
    commands.put(this.key, part);
    const { ends, uses, inTrees } = graph.index;
    for (const one of graph.inOrder("outcomes")) if (Boolean(one.isEnd) !== ends.has(one.key)) commands.update(one.key, { isEnd: ends.has(one.key) });
    for (const key of before.filter((one) => !inTrees.has(one) && !uses.get(one).length && !graph.users.has(one))) {
      const left = graph.get(key);
      if (isBlank(left) && !Object.keys({ ...without(left.record, ["label"]), ...left.typed }).length) commands.put(key, undefined);
    }
  }
}
