// Which nodes are drawn, and where. A shared branch is opened once, at its home; elsewhere it is a transfer.
import { gateOf, write } from "./formula.js";
import { isGate, slotId } from "./graph.js";

export const BOX = { width: 150, height: 84 };
export const STEP = { x: 162, y: 152 };
const OPENS_WHOLE = 45; // nodes
const COLUMNS_AT_FIRST = 9; // of a larger model, so that its top can be read
const MAX_LOOSE = 24; // unused preconditions; the grid has them all

export const foldId = (node) => node.key ?? node.id;

function nodeOf(graph, term, parent, owner, path) {
  const { key } = term;
  const part = key && graph.get(key);
  const node = { id: owner ? slotId(owner, path) : key, key, part, term, parent, owner, path, children: [] };
  node.level = parent ? parent.level + 1 : 1;
  node.gate = part ? isGate(part) && gateOf(part) : term.inputs && term;
  node.isTransfer = Boolean(part && node.gate && graph.index.home.get(key).id !== node.id);
  node.formula = write(term);
  return node;
}

function childrenOf(graph, node) {
  const [owner, path] = node.key ? [node.key, []] : [node.owner, node.path];
  return node.gate.inputs.map((term, index) => nodeOf(graph, term, node, owner, [...path, index]));
}

export const canOpen = (node) => Boolean(node.gate?.inputs?.length) && !node.isTransfer;

export function foldedAtFirst(graph) {
  const queue = graph.index.roots.map((key) => nodeOf(graph, { key }, null, null, []));
  const closed = new Set();
  let columns = queue.length;
  for (const node of queue) {
    if (!canOpen(node)) continue;
    const children = childrenOf(graph, node);
    node.isHidden = Boolean(node.parent) && (node.parent.isHidden || closed.has(foldId(node.parent)));
    const isBareNot = node.gate.kind === "not" && !node.key; // folded, it would say nothing
    if (!isBareNot && (node.isHidden || (node.parent && columns + children.length - 1 > COLUMNS_AT_FIRST))) closed.add(foldId(node));
    else columns += children.length - 1;
    for (const child of children) queue.push(child);
  }
  return queue.length > OPENS_WHOLE ? closed : new Set();
}

// Gives the nodes by id, in the order of an outline, each with `x` (its middle) and `y` (its top).
export function layOut(graph, closed, selected) {
  let loose = 0;
  const shown = graph.index.roots.filter((key) => isGate(graph.get(key)) || key === selected || loose++ < MAX_LOOSE);
  const roots = shown.map((key) => nodeOf(graph, { key }, null, null, []));
  const nodes = new Map();
  const pending = roots.toReversed();
  while (pending.length) {
    const node = pending.pop();
    nodes.set(node.id, node);
    node.isFolded = canOpen(node) && closed.has(foldId(node));
    if (canOpen(node) && !node.isFolded) node.children = childrenOf(graph, node);
    for (const child of node.children.toReversed()) pending.push(child);
  }

  const trees = roots.filter((node) => node.gate);
  const top = { below: [...trees, ...inColumns(roots.filter((node) => !node.gate), 2)] };
  for (const node of nodes.values()) {
    const { children } = node;
    // Many plain causes stand in rows on both sides of one line, which keeps the tree narrow enough to read.
    const inRows = children.length > (node.parent ? 2 : 5) && children.every((child) => !child.gate);
    if (children.length) node.below = inRows ? inColumns(children, children.length > 8 ? 4 : 2) : children;
  }
  const tidy = d3.tree().nodeSize([STEP.x, STEP.y]).separation((a, b) => (a.data.parent === b.data.parent && a.data.parent ? 1 : 1.12));
  tidy(d3.hierarchy(top, (node) => node.below)).each(({ data, x, y }) => Object.assign(data, { x, y: y - STEP.y }));
  return { nodes, roots };
}

function inColumns(nodes, columns) {
  for (const [index, node] of nodes.entries()) node.below = nodes.slice(index + columns, index + columns + 1);
  return nodes.slice(0, columns);
}
