// A sheet that can be zoomed and moved. It knows nothing of what is drawn on it.
import { shape } from "./page.js";

const SCALES = [0.1, 2];
const MARGIN = 22;
const READABLE = 0.66;

export class Canvas {
  constructor(svg, onMove) {
    this.svg = svg;
    this.sheet = svg.appendChild(shape("g"));
    this.view = d3.zoomIdentity;
    this.selection = d3.select(svg);
    this.zoom = d3.zoom().scaleExtent(SCALES).clickDistance(4)
      .filter((event) => (event.type === "wheel" ? event.ctrlKey : event.type === "touchstart" || (!event.button && !this.isOnItem)))
      .wheelDelta((event) => -Math.max(-30, Math.min(30, event.deltaY * (event.deltaMode ? 20 : 1))) / 120)
      .on("zoom", ({ transform }) => {
        this.view = transform;
        this.sheet.setAttribute("transform", transform);
        onMove();
      });
    this.selection.call(this.zoom).on("dblclick.zoom", null);
    // Asked here, because the item may have been drawn anew by the time of the mouse event that follows.
    svg.addEventListener("pointerdown", ({ target }) => {
      this.isOnItem = Boolean(target.closest("[data-drags]"));
    });
    svg.addEventListener("wheel", (event) => {
      event.preventDefault();
      const unit = event.deltaMode ? -20 : -1;
      if (!event.ctrlKey) this.shift(unit * (event.shiftKey ? event.deltaY || event.deltaX : event.deltaX), event.shiftKey ? 0 : unit * event.deltaY);
    }, { passive: false });
    this.measure();
    new ResizeObserver(() => {
      this.measure();
      onMove();
    }).observe(svg);
  }

  measure() {
    if (this.svg.clientWidth) [this.width, this.height] = [this.svg.clientWidth, this.svg.clientHeight];
    this.zoom.extent([[0, 0], [this.width, this.height]]);
  }

  // Areas are {left, top, right, bottom}, on the sheet.
  get visible() {
    const [[left, top], [right, bottom]] = [this.view.invert([0, 0]), this.view.invert([this.width, this.height])];
    return { left, top, right, bottom };
  }

  pointOf(event) {
    return this.view.invert(d3.pointer(event, this.svg));
  }

  shift(x, y) {
    if (x || y) this.selection.call(this.zoom.translateBy, x / this.view.k, y / this.view.k);
  }

  scaleBy(factor) {
    this.selection.call(this.zoom.scaleBy, factor);
  }

  // With `around`, an x, it stays readable, and shows that place if it cannot show all.
  fit({ left, top, right, bottom }, around) {
    const whole = Math.min(1, (this.width - 2 * MARGIN) / (right - left), (this.height - 2 * MARGIN) / (bottom - top));
    const k = Math.max(whole, around === undefined ? SCALES[0] : READABLE);
    const half = (this.width / 2 - MARGIN) / k;
    const middle = right - left > 2 * half && around !== undefined ? Math.max(left + half, Math.min(right - half, around)) : (left + right) / 2;
    this.selection.call(this.zoom.transform, d3.zoomIdentity.translate(this.width / 2 - k * middle, MARGIN - k * top).scale(k));
  }

  bringIntoView({ left, top, right, bottom }) {
    const [[x0, y0], [x1, y1]] = [this.view.apply([left, top]), this.view.apply([right, bottom])];
    const needed = (from, to, size) => Math.max(0, MARGIN - from) || Math.min(0, size - MARGIN - to);
    this.shift(needed(x0, x1, this.width), needed(y0, y1, this.height));
  }
}
