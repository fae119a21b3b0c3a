// A tree of causes as data. A node is {name} or {kind, k, inputs}; either may have `not`.

const SIGNS = { and: " & ", or: " | ", xor: " xor " };

export const isVote = (node) => node.kind === "atleast" || node.kind === "exactly";

export const holds = (node, other) => node === other || (node.inputs ?? []).some((inner) => holds(inner, other));

export function parentOf(root, node) {
  if (root.inputs?.includes(node)) return root;
  for (const inner of root.inputs ?? []) {
    const parent = parentOf(inner, node);
    if (parent) return parent;
  }
  return null;
}

// A new group is of the other kind, since one of the same kind would change nothing.
export const groupWithin = (parent, inputs = []) => ({ kind: parent.kind === "or" ? "and" : "or", inputs });

// A group that is still empty is left out.
export function writeFormula(node, nested = false) {
  let text = node.name;
  if (node.inputs) {
    const filled = node.inputs.filter(hasCause);
    if (!filled.length) return "";
    if (isVote(node)) {
      text = `${node.kind}(${node.k}, ${filled.map((inner) => writeFormula(inner)).join(", ")})`;
    } else if (filled.length === 1) {
      text = writeFormula(filled[0], nested || node.not);
    } else {
      text = filled.map((inner) => writeFormula(inner, true)).join(SIGNS[node.kind]);
      if (nested || node.not) text = `(${text})`;
    }
  }
  return node.not ? `!${text}` : text;
}

const hasCause = (node) => !node.inputs || node.inputs.some(hasCause);
