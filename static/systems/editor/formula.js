// A term is {key}, {constant} or a gate {kind, k, inputs}. The page writes formulas; only the server reads them.

const TOKEN = /[^\s!~¬&∧·⋅*|∨+(),;]+(?![^\s!~¬&∧·⋅*|∨+(),;]|\s*\()/gu;
const SIGNS = { or: " | ", xor: " xor ", and: " & " };
const TIGHTNESS = { or: 1, xor: 2, and: 3 };
export const LOGIC_KEYS = ["formula", "paths", "network"];

export const isVote = (gate) => gate.kind === "atleast" || gate.kind === "exactly";
// A vote remembers the k that was asked for, while it has too few inputs for it.
export const votesOf = (gate) => Math.min(gate.k, gate.inputs.length);

export function write(term, around = 0) {
  if (!term.inputs) return term.key ?? String(term.constant);
  if (term.kind === "not") return `!${write(term.inputs[0], TIGHTNESS.and)}`;
  if (isVote(term)) return `${term.kind}(${votesOf(term)}, ${term.inputs.map((input) => write(input)).join(", ")})`;
  if (term.inputs.length === 1) return write(term.inputs[0], around);
  const text = term.inputs.map((input) => write(input, TIGHTNESS[term.kind])).join(SIGNS[term.kind]);
  return TIGHTNESS[term.kind] <= around ? `(${text})` : text;
}

// An event's formula. An AND of one cause is in brackets, or it would open again as OR.
export const writeOwn = (gate) => (gate.kind === "and" && gate.inputs.length === 1 && gate.inputs[0].key ? `(${write(gate)})` : write(gate));

// The gate that is drawn under an event: its formula, its paths, or the conditions of its links.
export function gateOf({ record, tree }) {
  const all = (keys) => keys.map((key) => ({ key }));
  if (record.network) return { kind: "network", inputs: all([...new Set(record.network.links.map((link) => link.via).filter(Boolean))]) };
  if (record.paths) return { kind: "or", inputs: record.paths.map((path) => (path.length > 1 ? { kind: "and", inputs: all(path) } : { key: path[0] })) };
  return tree?.inputs ? tree : { kind: "or", inputs: tree ? [tree] : [] };
}

export const termAt = (gate, path) => path.reduce((term, index) => term?.inputs?.[index], gate);

// Calls `visit` with each use of a part in a term, and its path.
export function eachUse(term, visit, path = []) {
  if (term.key) visit(term.key, path);
  for (const [index, input] of (term.inputs ?? []).entries()) eachUse(input, visit, [...path, index]);
}

export function mapKeys(term, change) {
  if (term?.inputs) return { ...term, inputs: term.inputs.map((input) => mapKeys(input, change)) };
  return term?.key ? { key: change(term.key) } : term;
}

// The record with other names in its logic, and its spelling kept.
export function mapNames(record, change) {
  const { formula, paths, network, start, sequences } = record;
  const inText = (text) => (typeof text === "string" ? text.replace(TOKEN, (name) => change(name)) : text);
  return {
    ...record,
    ...(formula && { formula: inText(formula) }),
    ...(sequences && start && { start: inText(start) }),
    ...(sequences && { sequences: sequences.map((one) => ({ ...one, path: one.path.map(inText), ...(one.outcome && { outcome: change(one.outcome) }) })) }),
    ...(paths && { paths: paths.map((path) => path.map((name) => change(name))) }),
    ...(network && { network: { ...network, links: network.links.map((link) => (link.via ? { ...link, via: change(link.via) } : link)) } }),
  };
}

export const without = (record, keys) => Object.fromEntries(Object.entries(record).filter(([key]) => !keys.includes(key)));
