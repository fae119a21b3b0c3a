// One node as SVG: a box with its description and figure, and under it its symbol by IEC 61025.
import { isVote, votesOf } from "./formula.js";
import { isBlank, titleOf } from "./graph.js";
import { BOX, canOpen } from "./layout.js";
import { page, say, shape } from "./page.js";

const { symbols, marks, mark_at: markAt } = page.symbols;
const SYMBOL_TOP = BOX.height + 6;
const LINE = 14;
const LINES = 3;
const pen = document.createElement("canvas").getContext("2d");
pen.font = `500 12px ${getComputedStyle(document.body).fontFamily}`;

export const footOf = (node) => SYMBOL_TOP + symbols[symbolOf(node)].foot;

function symbolOf({ part, gate, isTransfer }) {
  if (isTransfer || (part?.isEnd && !gate.inputs.length)) return "transfer";
  if (part && isBlank(part)) return "undeveloped";
  if (!gate) return part ? "basic" : "house";
  return isVote(gate) ? "vote" : gate.kind === "network" ? "or" : gate.kind;
}

export function nodeTitle({ part, term }) {
  if (part) return titleOf(part);
  return term.inputs ? say(`group_${term.kind}`, { k: votesOf(term) }) : say(term.constant ? "always" : "never");
}

function signOf({ gate, isTransfer }) {
  if (!gate || isTransfer || gate.kind === "xor" || !gate.inputs.length) return "";
  return isVote(gate) ? `${gate.kind === "exactly" ? "=" : ""}${votesOf(gate)}/${gate.inputs.length}` : say(`sign_${gate.kind}`);
}

// The figure's two lines. One that is out of date says so in place of its unit.
export function figureLines(node, figure) {
  if (Object.values(node.part?.typed ?? {}).some((entry) => entry.faults)) return ["", say("faulty"), "faulty"];
  if (node.part && isBlank(node.part)) return ["", say(node.gate ? "noCauses" : "noEvidence"), "lacking"];
  if (!figure) return ["…", "", "stale"];
  if (figure.stale) return [figure.text ?? "…", figure.text ? say("stale") : "", "stale"];
  if (!figure.text) return ["", say(figure.state === "hard" ? "hard" : "lackingBelow"), "absent"];
  return [figure.text, figure.state === "bounds" ? say("bounds", { unit: figure.unit }) : figure.unit, figure.supposed ? "supposed" : figure.state];
}

// All that a node shows, as plain data: it is drawn anew only when this changes.
export function lookOf(node, { graph, figure, selected, lifted, never }) {
  const { part, key } = node;
  const uses = key ? graph.index.uses.get(key).length : 0;
  const states = {
    selected: selected?.id === node.id,
    twin: Boolean(key) && selected?.key === key && selected.id !== node.id,
    outcome: part?.section === "outcomes" && !node.owner,
    loose: !node.owner && part.section !== "outcomes",
    unnamed: !part,
    lifted: lifted === node.id,
    never: never.has(key),
  };
  return {
    classes: ["node", ...Object.keys(states).filter((name) => states[name])].join(" "),
    title: nodeTitle(node),
    name: part?.record.label ? part.name : "",
    symbol: symbolOf(node),
    sign: signOf(node),
    figure: figureLines(node, figure),
    initiator: part?.cells?.counts === "frequency",
    uses,
    fold: canOpen(node) && (node.isFolded ? `+${node.gate.inputs.length}` : "−"),
    adds: page.mayEdit && Boolean(node.gate),
    level: node.level,
    caption: node.owner ? "" : states.loose ? say(graph.isInEventTree(key) ? "inEventTree" : "unused") : part.isEnd && say("isEnd"),
  };
}

export function paint(look) {
  const symbol = symbols[look.symbol];
  const [value, unit, state] = look.figure;
  const lines = wrapped(look.title);
  const left = -BOX.width / 2;
  const text = (kind, x, y, content) => shape("text", { class: kind, x, y }, content);
  const caption = text("unit", 0, value ? 73 : 68, unit);
  // A unit is never cut short, so a long one is squeezed.
  if (pen.measureText(unit).width * (10 / 12) > BOX.width - 8) for (const [name, to] of [["textLength", BOX.width - 8], ["lengthAdjust", "spacingAndGlyphs"]]) caption.setAttribute(name, to);
  const mark = (name, x, title) => shape("path", { class: `mark ${name}`, d: marks[name], transform: `translate(${x} ${markAt[1]})` }, shape("title", {}, title));
  const control = (action, x, y, sign, radius = 9) => shape("g", { class: `control ${action}`, "data-action": action, transform: `translate(${x} ${y})` },
    shape("title", {}, say(action)), shape("circle", { r: radius }), text("", 0, 0, sign));
  const notes = [look.initiator && say("initiator"), look.uses > 1 && say("repeated", { count: look.uses }), look.caption];
  const spoken = [look.title, look.sign, `${value} ${unit}`.trim(), ...notes].filter(Boolean).join(", ");
  const roles = { role: "treeitem", "aria-level": look.level, "aria-selected": look.classes.includes("selected") };
  return shape("g", { class: look.classes, "data-drags": "", ...roles, ...(look.fold && { "aria-expanded": look.fold === "−" }) }, ...[
    shape("title", {}, spoken),
    shape("path", { class: "edge", d: `M0 ${BOX.height}V${SYMBOL_TOP}` }),
    shape("rect", { class: "box", x: left, width: BOX.width, height: BOX.height, rx: 6 }),
    ...lines.map((line, at) => text("label", 0, 26 + LINE * (at - (lines.length - 1) / 2), line)),
    shape("g", { class: `figure ${state}` }, text("value", 0, 59, value), caption),
    shape("g", { class: `symbol ${look.symbol}`, transform: `translate(0 ${SYMBOL_TOP})` }, ...[
      shape("path", { class: "outline", d: symbol.outline }),
      symbol.detail && shape("path", { class: "edge", d: symbol.detail }),
      text("sign", 0, symbol.middle, look.sign),
      look.initiator && mark("initiator", -markAt[0], notes[0]),
      look.uses > 1 && mark("repeated", markAt[0], notes[1]),
      text("name", look.uses > 1 ? 38 : 23, markAt[1], look.name.length > 9 ? `${look.name.slice(0, 8)}…` : look.name),
    ].filter(Boolean)),
    notes[2] && text("unit", 0, -9, notes[2]),
    look.fold && control("fold", 0, SYMBOL_TOP + 44, look.fold, look.fold === "−" ? 7 : 11),
    look.adds && control("addCause", -42, SYMBOL_TOP + 16, "+", 11),
    control("menu", -left - 2, 2, "⋯", 10),
  ].filter(Boolean));
}

export function wrapped(title, width = BOX.width - 10, most = LINES) {
  const fits = (line) => pen.measureText(line).width <= width;
  const lines = [];
  let rest = title.slice(0, 200).replace(/\s+/g, " ").trim();
  while (rest && lines.length < most) {
    let end = Math.min(rest.length, 40);
    while (end > 1 && !fits(rest.slice(0, end))) end -= 1;
    if (end < rest.length && lines.length === most - 1) return [...lines, `${rest.slice(0, Math.max(1, end - 2)).trimEnd()}…`];
    if (end < rest.length) end = Math.max(rest.lastIndexOf(" ", end), rest.lastIndexOf("-", end - 1)) + 1 || end;
    lines.push(rest.slice(0, end).trim());
    rest = rest.slice(end).trim();
  }
  return lines;
}
