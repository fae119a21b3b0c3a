// An event tree on its canvas: a column for each barrier, and a row for each sequence. The headings stay in sight.
// A spot is what can be selected: the `start`, a `barrier`, a `branch`, an `end`, or a `split` that is not yet made.
import { Canvas } from "./canvas.js";
import { forksOf, meets, startOf } from "./event-forks.js";
import { mapKeys, write } from "./formula.js";
import { titleOf } from "./graph.js";
import { page, say, shape } from "./page.js";
import { figureLines, wrapped } from "./symbols.js";

const [HEAD, ROW, START, WIDE, NARROW, ADD, FIGURE, END] = [104, 40, 132, 124, 34, 40, 150, 170];
const MAX_WIDE_COLUMNS = 7; // with more, the headings are turned

export class EventDrawing {
  spots = new Map();
  inSight = [];
  #drawn = new Map();
  #frame = 0;

  constructor(editor, svg) {
    Object.assign(this, { editor, svg });
    this.canvas = new Canvas(svg, () => {
      this.#frame ||= requestAnimationFrame(() => {
        this.#frame = 0;
        this.draw();
        editor.emit("moved");
      });
    });
    const add = (parent, ...values) => parent.appendChild(shape(...values));
    this.bands = add(this.canvas.sheet, "path", { class: "bands" });
    this.lines = add(this.canvas.sheet, "path", { class: "ways" });
    this.body = add(this.canvas.sheet, "g");
    this.head = add(this.canvas.sheet, "g");
    this.backing = add(this.head, "rect", { class: "backing", y: -200, height: HEAD + 200 });
  }

  layOut(part) {
    if (part === this.part) return;
    this.part = part;
    this.spots = new Map();
    this.forks = part && forksOf(part);
    if (!part) return;
    const { sequences, ways, ends, columns } = this.forks;
    const start = startOf(part);
    this.step = columns.length > MAX_WIDE_COLUMNS ? NARROW : WIDE;
    const [count, left] = [columns.length, start || this.step === WIDE ? START : 72];
    const x = (column) => left + this.step * column;
    const y = (row) => HEAD + ROW * (row + 0.7);
    const right = x(count) + ADD;
    const add = (kind, column, row, from, width, more) => {
      const area = { left: from, right: from + width, top: row < 0 ? 0 : y(row) - ROW / 2, bottom: row < 0 ? HEAD : y(row) + ROW / 2 };
      const id = `${kind}-${column}-${row}`;
      this.spots.set(id, { id, kind, column, row, area, ...more });
    };
    const formulaOf = (way) => {
      const inputs = [...(start ? [start] : []), ...sequences[way.sequences[0]].terms.slice(0, way.depth)];
      return inputs.length ? write({ kind: "and", inputs }) : "";
    };

    add("start", -1, -1, 0, left, { terms: start ? [start] : [], key: start?.key, formula: start && write(start) });
    for (const [at, { barriers }] of columns.entries()) {
      const only = barriers.length === 1 ? barriers[0] : undefined;
      add("barrier", at, -1, x(at), this.step, { terms: barriers, key: only?.key, formula: only && write(only) });
    }
    if (page.mayEdit) add("split", count, -1, x(count), ADD, { ways: ends });
    const lines = [`M0 ${y(0)}H${right}`];
    for (const way of ways) {
      const fork = way.column ?? count;
      for (const one of way.onward) {
        if (one.row > way.row) lines.push(`M${x(fork)} ${y(way.row)}V${y(one.row)}H${right}`);
        if (one.step) add("branch", fork, one.row, x(fork), this.step, { way: one, key: one.step.barrier.key, formula: formulaOf(one), given: `${formulaOf(one)}\n${formulaOf(way) || "true"}` });
      }
      for (let at = (way.parent?.column ?? -1) + 1; page.mayEdit && at < fork; at++) {
        const { barriers, question } = columns[at];
        if (barriers.length === 1 && !meets(sequences, way, question)) add("split", at, way.row, x(at), this.step, { ways: [way], terms: barriers });
      }
    }
    for (const way of ends) {
      const { record } = sequences[way.sequences[0]];
      if (page.mayEdit) add("split", count, way.row, x(count), ADD, { ways: [way] });
      add("end", count + 1, way.row, right - 6, FIGURE + END + 36, { way, key: record.outcome ?? undefined, label: record.label, formula: formulaOf(way) });
    }
    this.bounds = { left: 0, right: right + FIGURE + END + 30, top: 0, bottom: y(ends.length) };
    this.lines.setAttribute("d", lines.join(""));
    this.bands.setAttribute("d", columns.map((_, at) => (at % 2 ? "" : `M${x(at)} 0h${this.step}V${this.bounds.bottom}h${-this.step}z`)).join(""));
    this.backing.setAttribute("width", this.bounds.right);
  }

  fit() {
    this.canvas.measure();
    if (this.part) this.canvas.fit({ ...this.bounds, bottom: 1 }, 0);
  }

  follow({ area, row }) {
    const { top, bottom } = this.canvas.visible;
    const middle = (top + bottom) / 2; // a heading is always in sight, so only its column is sought
    this.canvas.bringIntoView(row < 0 ? { ...area, top: middle, bottom: middle } : { ...area, top: area.top - HEAD });
  }

  words(terms) {
    const { graph } = this.editor;
    return terms.map((term) => write(mapKeys(term, (key) => titleOf(graph.get(key))))).join(" / ");
  }

  titleOf({ kind, terms, way, key, label, row }) {
    if (kind === "split") return terms ? say("splitBy", { title: this.words(terms) }) : row < 0 ? say("splitAll") : say("splitEnd", { number: row + 1 });
    if (kind === "branch") return `${this.words([way.step.barrier])}: ${say(way.step.holds ? "yes" : "no")}`;
    if (kind !== "end") return this.words(terms) || say("noStart");
    const end = key ? titleOf(this.editor.graph.get(key)) : say("noHarm");
    return label && label !== end ? `${end}: ${label}` : end;
  }

  // A sequence's figure is its own, and not that of its outcome.
  figureOf({ kind, key, formula }) {
    if (!formula) return ["", "", ""];
    const part = kind === "start" || kind === "barrier" ? this.editor.graph.get(key) : undefined;
    const [value, unit, state] = figureLines({ part, gate: part?.tree !== undefined }, this.editor.figures.of(formula));
    return [value, !part && unit === say("lackingBelow") ? say("lackingOnTheWay") : unit, state];
  }

  // A branch's chance, given the way to its fork. It is empty until it is known.
  chanceOf({ given }) {
    const figure = this.editor.figures.of(given);
    return (!figure?.stale && figure?.text) || "";
  }

  draw(selected = this.selected) {
    this.selected = this.spots.get(selected?.id);
    if (!this.part || !this.svg.clientWidth) return;
    const seen = this.canvas.visible;
    const [drawn, branches] = [new Map(), []];
    this.inSight = [];
    for (const spot of this.spots.values()) {
      const { area, kind, row, way } = spot;
      if (spot !== this.selected && row >= 0 && (area.bottom < seen.top || area.top > seen.bottom)) continue;
      const isTurned = kind === "barrier" && this.step === NARROW;
      const hasFigure = kind !== "branch" && !isTurned;
      if (hasFigure || spot === this.selected) this.inSight.push(spot);
      const look = { kind, area, isTurned, title: this.titleOf(spot), figure: hasFigure ? this.figureOf(spot) : ["", "", ""], isNew: !spot.terms, isHarm: Boolean(spot.key), number: kind === "end" && way.sequences[0] + 1 };
      if (kind === "branch") look.answer = way.parent.barriers.size > 1 ? look.title : say(way.step.holds ? "yes" : "no");
      if (kind === "branch" && (this.step === WIDE || spot === this.selected)) branches.push({ formula: spot.given });
      if (kind === "branch" && this.step === WIDE) look.chance = this.chanceOf(spot);
      const [text, old] = [JSON.stringify(look), this.#drawn.get(spot.id)];
      const made = old?.text === text ? old.made : (row < 0 ? this.head : this.body).appendChild(paint(look));
      made.id = `spot-${spot.id}`;
      made.setAttribute("aria-selected", spot === this.selected);
      drawn.set(spot.id, { text, made });
    }
    for (const [id, { made }] of this.#drawn) if (drawn.get(id)?.made !== made) made.remove();
    this.#drawn = drawn;
    this.inSight.push(...branches);
    this.head.setAttribute("transform", `translate(0 ${Math.max(0, seen.top)})`);
    this.svg.classList.toggle("dense", this.step === NARROW);
    if (this.selected) this.svg.setAttribute("aria-activedescendant", `spot-${this.selected.id}`);
    else this.svg.removeAttribute("aria-activedescendant");
  }

  spotAt(target) {
    return this.spots.get(target.closest(".spot")?.id.slice("spot-".length));
  }
}

function paint({ kind, area, title, figure: [value, unit, state], isTurned, isNew, isHarm, number, answer, chance = "" }) {
  const [width, height] = [area.right - area.left, area.bottom - area.top];
  const text = (name, x, y, content) => shape("text", { class: name, x, y }, content);
  const block = (name, x, y, room, most) => wrapped(title, room, most).map((line, at, lines) => text(name, x, y + 14 * (at - (lines.length - 1) / 2), line));
  const figure = (x, y, room) => shape("g", { class: `figure ${state}` }, text("value", x, y, value), ...wrapped(unit, room * 1.2, 2).map((line, at) => text("unit", x, y + (value ? 13 : 6) + 10 * at, line)));
  const heading = () => [...block("label", width / 2, 30, width - 10, 3), figure(width / 2, 68, width - 8)];
  const content = {
    start: heading,
    barrier: () => (isTurned ? [shape("g", { transform: `translate(${width / 2} ${height - 6}) rotate(-90)` }, ...block("label from", 0, 0, height - 10, 2))] : heading()),
    branch: () => [text("answer from", 5, height / 2 - 9, wrapped(answer, chance ? width / 2 : width - 4, 1)[0]), text("chance", width - 8, height / 2 - 9, chance)],
    split: () => [shape("circle", { cx: width / 2, cy: height / 2, r: 9 }), text("plus", width / 2, height / 2, "+")],
    end: () => [
      shape("circle", { class: isHarm ? "harm" : "safe", cx: 6, cy: height / 2, r: 4 }),
      text("unit from", 14, height / 2, number),
      ...block(`label from ${isHarm ? "" : "quiet"}`, 36, height / 2, END - 4, 2),
      figure(36 + END + FIGURE / 2, 12, FIGURE),
    ],
  }[kind]();
  const spoken = [number, title, chance, `${value} ${unit}`.trim()].filter(Boolean).join(", ");
  return shape("g", { class: `spot ${kind} ${kind === "split" && isNew ? "new" : ""}`, role: "option", transform: `translate(${area.left} ${area.top})` },
    shape("title", {}, spoken), shape("rect", { x: 1, y: 1, width: width - 2, height: height - 2, rx: 6 }), ...content);
}
