// What is typed in a form or in the grid stands on its part, under `typed`, until the server has read it into the record.
// So it is undone, kept in the draft and never silently dropped, even while it is faulty or the server is away.
import { LOGIC_KEYS, mapKeys, mapNames, without } from "./formula.js";
import { debounced, page, say } from "./page.js";
import { ask } from "./server.js";

const PAUSE = 250;
const RETRY = 5000;
const OWN = ["label", "attributes"];
const NOT_SHARED = [...OWN, "note", "source", "log"];
const FILLS = {
  logic: (key) => [...LOGIC_KEYS, "note"].includes(key),
  losses: (key) => ![...OWN, ...LOGIC_KEYS, "note"].includes(key),
  evidence: (key) => !OWN.includes(key),
  row: (key) => !NOT_SHARED.includes(key),
};

const slotOf = (form) => (form === "row" ? "evidence" : form);

// The keys of a record that a form fills, under the names that the user sees.
export function shownIn(graph, part, form) {
  return mapNames(Object.fromEntries(Object.entries(part.record).filter(([key]) => FILLS[form](key))), graph.nameOf);
}

// The members of a common-cause group share their evidence, so it is typed for all of them.
export function type(commands, key, values) {
  const { graph } = commands;
  const entry = { ...values, key, id: `${Date.now()} ${Math.random()}` };
  const slot = slotOf(entry.form);
  const group = slot === "evidence" && graph.groups.find((members) => members.includes(key));
  for (const member of group || [key]) commands.update(member, { typed: { ...graph.get(member).typed, [slot]: entry } });
  return entry;
}

export class Reader {
  #reading = Promise.resolve();

  constructor(editor) {
    this.editor = editor;
    this.soon = debounced(() => this.flush(), PAUSE);
    editor.on("change", this.soon);
  }

  get entries() {
    const entries = [...this.editor.graph.parts.values()].flatMap((part) => Object.values(part.typed ?? {}));
    return [...new Map(entries.map((entry) => [entry.id, entry])).values()];
  }

  // True once all that was typed has been read, well or not.
  flush() {
    this.#reading = this.#reading.then(() => this.#read());
    return this.#reading;
  }

  async #read() {
    const { editor } = this;
    const { graph } = editor;
    const typed = this.entries.filter((entry) => !entry.faults).slice(0, page.limits.typed);
    if (!typed.length) return true;
    const named = typed.some((entry) => entry.form === "logic") ? graph.inOrder() : [];
    const keys = new Map(named.map((part) => [part.name, part.key]));
    const answer = await ask("read", { base: graph.revision, typed, labels: Object.fromEntries(named.map((part) => [part.name, part.record.label ?? ""])) });
    if (!answer) {
      setTimeout(this.soon, RETRY);
      return false;
    }
    const unread = { faults: [["", "", answer.problems?.[0].text]] };
    const results = new Map(typed.map((entry, at) => [entry.id, this.#checked(entry, answer.read?.[at] ?? unread, (name) => keys.get(name) ?? name)]));
    editor.history.rewrite((part) => Object.entries(part.typed ?? {}).reduce((one, [slot, entry]) => (results.has(entry.id) ? withResult(one, slot, results.get(entry.id)) : one), part));
    editor.emit("read", results);
    editor.refresh();
    return this.#read();
  }

  #checked(entry, result, keyOf) {
    if (result.faults || entry.form !== "logic") return result;
    const { graph } = this.editor;
    const [record, tree] = [mapNames(result.record, keyOf), mapKeys(result.tree, keyOf)];
    const used = [];
    mapNames(record, (name) => used.push(name));
    const gone = used.some((name) => graph.everUsed.has(name) && !graph.get(name));
    const inputs = used.filter((key) => graph.get(key)).map((key) => ({ key }));
    if (gone || graph.under({ inputs }).has(entry.key)) return { faults: [["", "", say(gone ? "gone" : "cycle")]] };
    return { record, tree };
  }
}

// A row with no figure yet keeps what it counts, since its record cannot say that it is a frequency.
function withResult(part, slot, { faults, unknown, record, tree, cells }) {
  const entry = part.typed[slot];
  if (faults) return { ...part, typed: { ...part.typed, [slot]: { ...entry, faults, unknown } } };
  const fills = FILLS[part.key === entry.key ? entry.form : "row"];
  const pairs = Object.keys({ ...part.record, ...record }).map((key) => [key, (fills(key) ? record : part.record)[key]]);
  return {
    ...part,
    record: Object.fromEntries(pairs.filter(([, value]) => value !== undefined)),
    typed: without(part.typed, [slot]),
    ...(cells && { cells: entry.cells?.figure?.trim() === "" ? { ...cells, counts: entry.cells.counts } : cells }),
    ...(slot === "logic" && record.formula !== part.record.formula && { tree }),
  };
}
