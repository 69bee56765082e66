// One plot with its title, zoom, read-out and table of numbers. What it draws is a mark: see marks.js.

import { Frame } from "./axes.js";
import { button, html, least, say, scrolling, shown, svg } from "./elements.js";
import { ZOOM_STEP, listen } from "./gestures.js";

const MAX_ROWS = 2000;
const MAX_ZOOM = 1e5;
const MAX_LEGEND = 12;

export class Chart {
  #figure;
  #mark;
  #view;
  #frame;
  #current; // the point that is being read
  #overlay = svg("g");
  #surface = html("div", { class: "plot-surface", tabindex: 0, role: "application" });
  #readout = html("p", { class: "plot-readout" });
  #listing = html("div");
  #numbers = html("details", { class: "plot-numbers" }, html("summary", {}, say("numbers")), this.#listing);
  #reset = button("↺", () => this.showAll(), named("zoomReset"));

  /** `figure` is {title, note?, x, y, mark, wide?, onPick?}, where `x` and `y` are axes. */
  constructor(figure) {
    this.#figure = figure;
    this.#mark = figure.mark;
    this.#view = this.#whole();
    this.element = this.#build();
    this.#surface.setAttribute("aria-label", `${figure.title}. ${say("keys")}`);
    this.#surface.classList.toggle("plot-pickable", Boolean(figure.onPick));
    this.#numbers.addEventListener("toggle", () => this.#listNumbers());
    listen(this.#surface, this);
    let width = 0;
    new ResizeObserver(() => {
      if (width === this.#surface.clientWidth) return;
      width = this.#surface.clientWidth;
      requestAnimationFrame(() => this.#draw());
    }).observe(this.#surface);
  }

  pixelOf({ clientX, clientY }) {
    const box = this.#surface.getBoundingClientRect();
    return { x: clientX - box.left - this.#frame.left, y: clientY - box.top - this.#frame.top };
  }

  showAll() {
    this.#show(this.#whole());
  }

  /** Around a pixel, or else the point that is being read, or else the middle. */
  zoom(factor, pixel) {
    const centre = pixel ? this.#valueAt(pixel) : this.#current;
    this.#change(([low, high], axis) => {
      const at = centre?.[axis] ?? (low + high) / 2;
      return [at - (at - low) / factor, at + (high - at) / factor];
    });
  }

  zoomTo(corner, opposite) {
    const [one, other] = [this.#valueAt(corner), this.#valueAt(opposite)];
    this.#change((_, axis) => [Math.min(one[axis], other[axis]), Math.max(one[axis], other[axis])]);
  }

  pan(x, y) {
    const [from, to] = [this.#valueAt({ x, y }), this.#valueAt({ x: 0, y: 0 })];
    this.#change((range, axis) => range.map((end) => end + to[axis] - from[axis]));
  }

  select(corner, opposite) {
    const [top, bottom] = this.#mark.aspect ? [corner.y, opposite.y] : [0, this.#frame.height];
    const d = `M${corner.x} ${top}H${opposite.x}V${bottom}H${corner.x}z`;
    this.#overlay.replaceChildren(svg("path", { class: "plot-selection", d }));
  }

  pointAt(pixel) {
    const { x, y } = this.#frame;
    const pull = this.#mark.verticalPull ?? 0;
    this.#readout.removeAttribute("aria-live"); // a moving mouse would chatter
    this.point(least(this.#visible(), (one) => Math.hypot(x(one.x) - pixel.x, pull * (y(one.y) - pixel.y))));
  }

  /** To a neighbouring point, or to the nearest one of a neighbouring trace or row. */
  step(along, across) {
    const { points } = this.#mark;
    const from = this.#current;
    let to = this.#visible()[0];
    if (from && across) {
      const track = points.filter((one) => one.track === from.track + across);
      to = least(track, (one) => Math.abs(one.x - from.x)) ?? from;
    } else if (from) {
      to = points[Math.max(0, Math.min(points.length - 1, points.indexOf(from) + along))];
    }
    if (to && !this.#isVisible(to)) {
      this.#change(([low, high], axis) => [to[axis] - (high - low) / 2, to[axis] + (high - low) / 2]);
    }
    this.#readout.setAttribute("aria-live", "polite");
    this.point(to);
  }

  point(point) {
    this.#current = point;
    this.#overlay.replaceChildren();
    this.#readout.textContent = "";
    if (!point) return;
    const [x, y] = [this.#frame.x(point.x), this.#frame.y(point.y)];
    this.#overlay.append(
      this.#mark.highlight?.(this.#frame, point) ?? "",
      svg("path", { class: "plot-cursor", d: `M${x} 0V${this.#frame.height}` }),
      svg("circle", { class: "plot-dot", cx: x, cy: y, r: 3.5 }),
    );
    const cells = this.#mark.row(point).map((cell, place) => [this.#mark.columns[place], cell]);
    const stated = cells.filter(([, cell]) => cell !== "");
    this.#readout.textContent = stated.map(([column, cell]) => `${column}: ${shown(cell)}`).join(" · ");
  }

  pick() {
    if (this.#current) this.#figure.onPick?.(this.#current);
  }

  #build() {
    const { title, note, wide } = this.#figure;
    const legend = this.#mark.legend ?? [];
    const tools = html(
      "span",
      { class: "plot-tools" },
      button("+", () => this.zoom(ZOOM_STEP), named("zoomIn")),
      button("−", () => this.zoom(1 / ZOOM_STEP), named("zoomOut")),
      this.#reset,
    );
    const keys = legend.map(({ name, tone }) => html("li", { class: `tone-${tone}` }, html("span", {}, name)));
    return html(
      "figure",
      { class: wide ? "plot plot-wide" : "plot", "aria-label": title },
      html("div", { class: "plot-head" }, html("strong", {}, title), tools),
      html("p", { class: "plot-note" }, note),
      this.#surface,
      keys.length > 1 && keys.length <= MAX_LEGEND && html("ul", { class: "plot-legend" }, keys),
      this.#mark.key,
      this.#readout,
      this.#numbers,
    );
  }

  #whole() {
    return { x: this.#mark.xRange, y: this.#mark.yRange(this.#mark.points) };
  }

  /** Only a map zooms both ways. Any other plot fits its height to what is in view. */
  #change(move) {
    const whole = this.#whole();
    const moved = (axis) => within(move(this.#view[axis], axis), whole[axis], this.#mark.leastSpan);
    const x = moved("x");
    const inView = this.#mark.points.filter((one) => one.x >= x[0] && one.x <= x[1]);
    this.#show({ x, y: this.#mark.aspect ? moved("y") : this.#mark.yRange(inView) });
  }

  #show(view) {
    this.#view = view;
    this.#draw();
    this.#listNumbers();
  }

  #draw() {
    const width = this.#surface.clientWidth;
    if (!width) return;
    const [view, mark] = [this.#view, this.#mark];
    const height = this.#figure.wide && width > 600 ? 230 : 180;
    const aspect = mark.aspect && (view.x[1] - view.x[0]) / (view.y[1] - view.y[0]);
    const frame = new Frame({ axes: this.#figure, view, width, height, aspect });
    this.#frame = frame;
    // An inner <svg> clips what lies beyond the axes.
    const marks = svg("svg", { width: frame.width, height: frame.height }, mark.paint(frame, this.#visible()), this.#overlay);
    const placed = svg("g", { transform: `translate(${frame.left} ${frame.top})` }, frame.draw(), marks);
    this.#surface.replaceChildren(svg("svg", { width, height: frame.outerHeight, "aria-hidden": true }, placed));
    this.#reset.disabled = JSON.stringify(view) === JSON.stringify(this.#whole());
    this.point(this.#current && this.#isVisible(this.#current) ? this.#current : undefined);
  }

  #listNumbers() {
    if (!this.#numbers.open) return;
    const points = this.#visible();
    const cells = (point) => this.#mark.row(point).map((cell) => html("td", {}, shown(cell)));
    const table = html(
      "table",
      {},
      html("thead", {}, html("tr", {}, this.#mark.columns.map((column) => html("th", { scope: "col" }, column)))),
      html("tbody", {}, points.slice(0, MAX_ROWS).map((point) => html("tr", {}, cells(point)))),
    );
    const more = points.length > MAX_ROWS ? say("moreRows", { count: points.length - MAX_ROWS }) : "";
    this.#listing.replaceChildren(scrolling(table, this.#figure.title), more);
  }

  #valueAt(pixel) {
    return { x: this.#frame.x.invert(pixel.x), y: this.#frame.y.invert(pixel.y) };
  }

  #visible() {
    return this.#mark.points.filter((point) => this.#isVisible(point));
  }

  #isVisible(point) {
    const holds = (axis) => point[axis] >= this.#view[axis][0] && point[axis] <= this.#view[axis][1];
    return holds("x") && (!this.#mark.aspect || holds("y"));
  }
}

function named(key) {
  return { "aria-label": say(key), title: say(key) };
}

/** The range, kept inside the whole and no narrower than makes sense. */
function within([low, high], [first, last], leastSpan = (last - first) / MAX_ZOOM) {
  const span = Math.max(high - low, leastSpan);
  if (span >= (last - first) * 0.999) return [first, last];
  const start = Math.max(first, Math.min((low + high - span) / 2, last - span));
  return [start, start + span];
}
