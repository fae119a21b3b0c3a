// Every edit runs here, and so can be undone. An entry holds each part that it touched, before and after.

const MAX_ENTRIES = 1000;

export class History {
  done = [];
  undone = [];

  constructor(graph) {
    this.graph = graph;
  }

  // `command` gets a function that puts a part, or takes it out. If it throws, nothing has changed.
  // Edits in a row with the same `topic`, such as the letters of one word, make one entry.
  run(command, { topic, selected } = {}) {
    const changes = new Map();
    let result;
    try {
      result = command((key, part) => {
        changes.set(key, [changes.has(key) ? changes.get(key)[0] : this.graph.get(key), part]);
        this.graph.put(key, part);
      });
    } catch (error) {
      this.#apply({ changes }, 0);
      throw error;
    }
    if (!changes.size) return result;
    const last = this.done.at(-1);
    if (topic && last?.topic === topic && !this.undone.length) {
      for (const [key, [before, after]] of changes) last.changes.set(key, [last.changes.has(key) ? last.changes.get(key)[0] : before, after]);
    } else if (this.done.push({ changes, topic, selected }) > MAX_ENTRIES) this.done.shift();
    this.undone = [];
    return result;
  }

  // Both take the selection as it is, and give the one to go back to.
  undo(selected) {
    return this.#step(this.done, this.undone, 0, selected);
  }

  redo(selected) {
    return this.#step(this.undone, this.done, 1, selected);
  }

  // Takes the last entry back for good, if it has this topic.
  cancel(topic) {
    if (this.done.at(-1)?.topic !== topic) return undefined;
    const selected = this.undo();
    this.undone = [];
    return selected;
  }

  clear() {
    [this.done, this.undone] = [[], []];
  }

  // Changes every version of every part, past and present, without making an entry.
  rewrite(change, keyOf = (key) => key) {
    const made = new Map();
    const once = (part) => part && (made.get(part) ?? made.set(part, change(part)).get(part));
    for (const entry of [...this.done, ...this.undone]) {
      entry.changes = new Map([...entry.changes].map(([key, pair]) => [keyOf(key), pair.map(once)]));
    }
    this.graph.parts = new Map([...this.graph.parts].map(([key, part]) => [keyOf(key), once(part)]));
    this.graph.touch();
    return once;
  }

  #step(from, to, side, selected) {
    const entry = from.pop();
    if (!entry) return undefined;
    this.#apply(entry, side);
    to.push({ changes: entry.changes, selected });
    return entry.selected;
  }

  #apply({ changes }, side) {
    for (const [key, pair] of changes) this.graph.put(key, pair[side]);
  }
}
