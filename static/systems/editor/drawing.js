// The fault trees on their canvas. It only draws, and only what is in sight.
import { Canvas } from "./canvas.js";
import { BOX, STEP } from "./layout.js";
import { shape } from "./page.js";
import { footOf, lookOf, paint } from "./symbols.js";

const BUS = 10; // above a row of boxes

export const areaOf = ({ x, y }) => ({ left: x - BOX.width / 2, right: x + BOX.width / 2, top: y, bottom: y + STEP.y - BUS });

export class Drawing {
  #drawn = new Map();
  #frame = 0;
  inSight = [];

  constructor(editor, svg) {
    this.editor = editor;
    this.svg = svg;
    this.canvas = new Canvas(svg, () => {
      this.#frame ||= requestAnimationFrame(() => {
        this.#frame = 0;
        this.draw();
        editor.emit("moved");
      });
    });
    this.edges = this.canvas.sheet.appendChild(shape("path", { class: "edge" }));
    this.layer = this.canvas.sheet.appendChild(shape("g"));
    editor.on("change", ({ anchor, follow }) => {
      // The node that is worked on stays under the eye while the tree moves round it.
      const now = anchor && editor.nodes.get(anchor.id);
      if (now) this.canvas.shift((anchor.x - now.x) * this.canvas.view.k, (anchor.y - now.y) * this.canvas.view.k);
      if (follow && editor.selected) this.#follow();
      this.draw();
    });
    editor.on("figures", () => this.draw());
  }

  get bounds() {
    const areas = [...this.editor.nodes.values()].map(areaOf);
    const end = (side, pick) => areas.reduce((found, area) => pick(found, area[side]), areas[0]?.[side] ?? 0);
    return { left: end("left", Math.min), right: end("right", Math.max), top: 0, bottom: end("bottom", Math.max) };
  }

  fit(readable = false) {
    this.canvas.measure();
    if (this.editor.nodes.size) this.canvas.fit(this.bounds, readable ? (this.editor.selected ?? this.editor.roots[0]).x : undefined);
  }

  // A growing tree is kept whole in sight for as long as it can be read.
  #follow() {
    const { canvas, bounds } = this;
    const room = Math.min(canvas.width / (bounds.right - bounds.left + 90), canvas.height / (bounds.bottom + 90));
    const seen = canvas.visible;
    const spills = bounds.left < seen.left || bounds.right > seen.right || bounds.bottom > seen.bottom;
    if (this.editor.nodes.size > this.count && spills && room > 0.6 && canvas.view.k <= 1) this.fit(true);
    canvas.bringIntoView(areaOf(this.editor.selected));
  }

  nodeAt(target) {
    return this.editor.nodes.get(target?.closest?.(".node")?.dataset.id);
  }

  draw() {
    const { graph, nodes, selected, figures, lifted } = this.editor;
    const seen = this.canvas.visible;
    const near = (left, right, top, bottom) => right > seen.left - STEP.x && left < seen.right + STEP.x && bottom > seen.top - STEP.y && top < seen.bottom + BUS;
    const [drawn, lines] = [new Map(), []];
    this.count = nodes.size;
    this.inSight = [];
    for (const node of nodes.values()) {
      const { x, y, parent } = node;
      if (parent && near(Math.min(x, parent.x), Math.max(x, parent.x), parent.y, y)) lines.push(`M${parent.x} ${parent.y + footOf(parent)}V${y - BUS}H${x}V${y}`);
      if (node !== selected && !near(x, x, y, y)) continue;
      const look = lookOf(node, { graph, selected, lifted: lifted?.id, never: figures.never, figure: figures.of(node.formula) });
      const [text, old] = [JSON.stringify(look), this.#drawn.get(node.id)];
      const made = old?.text === text ? old.made : paint(look);
      made.dataset.id = node.id;
      made.id = `node-${node.id}`;
      made.setAttribute("transform", `translate(${x} ${y})`);
      drawn.set(node.id, { text, made });
      this.inSight.push(node);
    }
    for (const [id, { made }] of this.#drawn) if (drawn.get(id)?.made !== made) made.remove();
    let next = this.layer.firstChild;
    for (const { made } of drawn.values()) {
      if (made === next) next = next.nextSibling;
      else this.layer.insertBefore(made, next);
    }
    this.#drawn = drawn;
    this.edges.setAttribute("d", lines.join(""));
    this.svg.setAttribute("role", nodes.size ? "tree" : "img");
    if (selected) this.svg.setAttribute("aria-activedescendant", `node-${selected.id}`);
    else this.svg.removeAttribute("aria-activedescendant");
  }
}
