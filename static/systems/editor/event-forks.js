// An event tree's sequences as forks, in the rows and columns that the result's picture gives them.
// A tree's `tree` holds its start and then each path, every one as a list of terms, parallel to its record.
import { write } from "./formula.js";

export const startOf = (part) => part.tree.inputs[0].inputs[0];

// Each is {record, terms}.
export const sequencesOf = (part) => part.record.sequences.map((record, at) => ({ record, terms: part.tree.inputs[at + 1].inputs }));

// The barrier that a step asks about, and the answer.
export function signed(step) {
  let [barrier, holds] = [step, true];
  while (barrier.kind === "not") [barrier, holds] = [barrier.inputs[0], !holds];
  return { barrier, holds, text: write(barrier) };
}

// A way is a common beginning of `sequences`, `depth` steps long. One with no `step` is the root, or an end.
export function forksOf(part) {
  const sequences = sequencesOf(part);
  const [ways, ends] = [[], []];
  const grow = (parent, step, own, depth) => {
    const way = { parent, step, sequences: own, depth, row: ends.length, onward: [] };
    ways.push(way);
    const groups = new Map();
    for (const at of own) {
      const next = sequences[at].terms[depth] && signed(sequences[at].terms[depth]);
      const id = next ? `${next.holds} ${next.text}` : at;
      (groups.get(id) ?? groups.set(id, { next, alike: [] }).get(id)).alike.push(at);
    }
    for (const { next, alike } of groups.values()) {
      if (next) way.onward.push(grow(way, next, alike, depth + 1));
      else way.onward.push(ends[ends.push({ parent: way, sequences: alike, depth, row: ends.length }) - 1]);
    }
    const steps = way.onward.filter((one) => one.step).map((one) => one.step);
    way.barriers = new Map(steps.map(({ text, barrier }) => [text, barrier]));
    way.question = [...way.barriers.keys()].sort().join("\n");
    way.isPair = way.barriers.size === 1 && steps.length === 2 && way.onward.length === 2;
    way.isLone = steps.length === 1 && way.onward.length === 1;
    way.later = new Set(way.onward.flatMap((one) => (one.step ? [one.question, ...one.later] : [])));
    return way;
  };
  const root = grow(undefined, undefined, [...sequences.keys()], 0);

  // Forks that ask the same share a column, unless the sequences ask in different orders.
  const columns = [];
  for (let waiting = [root].filter((way) => way.question); waiting.length; ) {
    const coming = new Set(waiting.flatMap((way) => [...way.later]));
    const { question, barriers } = waiting.find((way) => !coming.has(way.question)) ?? waiting[0];
    for (const way of waiting) if (way.question === question) way.column = columns.length;
    columns.push({ question, barriers: [...barriers.values()] });
    waiting = waiting.flatMap((way) => (way.question === question ? way.onward : [way])).filter((way) => way.question);
  }
  return { sequences, ways, ends, columns };
}

// Whether a way has met this barrier, or will.
export const meets = (sequences, way, text) => way.sequences.some((at) => sequences[at].terms.some((term) => signed(term).text === text));
