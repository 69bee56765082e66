// The frame of a plot: its scales, ticks and labels.
// An axis is {label, names?, whole?}. With `names`, the positions 0, 1, 2… stand for them.

import { extent, svg, tickText } from "./elements.js";

const CHARACTER_WIDTH = 6.4;
const LINE_HEIGHT = 15;
const TOP = 12;

export class Frame {
  /** With an `aspect`, which is width over height, the plot is a map: it keeps that shape and runs downwards. */
  constructor({ axes, view, width, height, aspect }) {
    this.axes = axes;
    this.view = view;
    this.nameLength = width < 480 ? 15 : 24;
    this.left = 32 + this.#longest(axes.y, ticksOf(axes.y, view.y, axes.y.names ? Infinity : height / 48), view.y);
    this.width = Math.max(width - this.left - 18, 40);
    this.height = height;
    if (aspect) {
      this.height = Math.max(Math.min(this.width / aspect, 1.5 * height), 40);
      this.width = Math.max(Math.min(this.width, this.height * aspect), 40);
    }
    this.x = scale(view.x, [0, this.width]);
    this.y = scale(view.y, aspect ? [0, this.height] : [this.height, 0]);
    this.top = TOP;
    const names = axes.x.names ? this.#longest(axes.x, ticksOf(axes.x, view.x, Infinity), view.x) : 0;
    this.isSlanted = names > 0 && names > this.width / (view.x[1] - view.x[0]) - 6;
    this.outerHeight = TOP + this.height + (this.isSlanted ? 40 + 0.7 * names : 42);
    this.hasGrid = !aspect;
  }

  draw() {
    const { axes, view, width, height } = this;
    const xCount = axes.x.names ? width / (LINE_HEIGHT + 4) : Math.max(width / 80, 4);
    const yCount = axes.y.names ? height / LINE_HEIGHT : height / 48;
    const turned = `translate(${14 - this.left} ${height / 2}) rotate(-90)`;
    return svg(
      "g",
      { class: "plot-axes" },
      ticksOf(axes.y, view.y, yCount).flatMap((value) => this.#yTick(value)),
      ticksOf(axes.x, view.x, xCount).flatMap((value) => this.#xTick(value)),
      svg("path", { class: "plot-baseline", d: `M0 ${height}h${width}` }),
      svg("text", { class: "plot-label", x: width / 2, y: this.outerHeight - TOP - 6 }, axes.x.label),
      svg("text", { class: "plot-label", transform: turned }, axes.y.label),
    );
  }

  #xTick(value) {
    const x = this.x(value);
    const place = this.isSlanted
      ? { transform: `translate(${x + 3} ${this.height + 13}) rotate(-45)`, "text-anchor": "end" }
      : { x, y: this.height + 17, "text-anchor": "middle" };
    return [
      svg("path", { class: "plot-baseline", d: `M${x} ${this.height}v4` }),
      svg("text", place, this.#text(this.axes.x, value, this.view.x)),
    ];
  }

  #yTick(value) {
    const y = this.y(value);
    return [
      this.hasGrid && svg("path", { class: "plot-grid-line", d: `M0 ${y}h${this.width}` }),
      svg("text", { x: -6, y: y + 4, "text-anchor": "end" }, this.#text(this.axes.y, value, this.view.y)),
    ];
  }

  /** A long name keeps more of its end, where the names of runs and samples tend to differ. */
  #text(axis, value, range) {
    if (!axis.names) return tickText(value, Math.max(...range.map(Math.abs)));
    const name = axis.names[value];
    return name.length > this.nameLength ? `${name.slice(0, 4)}…${name.slice(5 - this.nameLength)}` : name;
  }

  #longest(axis, ticks, range) {
    return CHARACTER_WIDTH * extent([axis.names || axis.whole ? 2 : 5, ...ticks.map((value) => this.#text(axis, value, range).length)])[1];
  }
}

function scale([low, high], [start, end]) {
  const factor = (end - start) / (high - low);
  const toPixels = (value) => Math.round((start + (value - low) * factor) * 10) / 10;
  toPixels.invert = (pixels) => low + (pixels - start) / factor;
  return toPixels;
}

/** About `count` round values, or as many names as there is room for. */
function ticksOf(axis, [low, high], count) {
  const rough = (high - low) / Math.max(count, 2);
  const power = 10 ** Math.floor(Math.log10(rough));
  let step = power * [1, 2, 5, 10].find((multiple) => multiple * power * 1.5 >= rough);
  if (axis.names) step = Math.ceil(rough);
  if (axis.names || axis.whole) step = Math.max(step, 1);
  const first = Math.ceil(low / step);
  const ticks = Array.from({ length: Math.floor(high / step) - first + 1 }, (_, place) => (first + place) * step + 0);
  return axis.names ? ticks.filter((value) => value in axis.names) : ticks;
}
