// What a chart can draw. Every mark has:
//   points          each with x and y, and a `track` where there are several traces or rows
//   columns, row    a point in words, for the read-out and the table
//   xRange, yRange  the whole width, and the height that some of the points need
//   paint           its shapes, given a frame and the points in view

import { extent, html, rounded, shown, svg } from "./elements.js";

export const TONES = 8;
// Viridis, which stays in order for every kind of colour vision.
const RAMP = [[68, 1, 84], [59, 82, 139], [33, 145, 140], [94, 201, 98], [253, 231, 37]];

/** Each trace is {name, xs, ys, tone?}. With several, the first column names them. */
export function lines(traces, columns) {
  const several = columns.length > 2;
  const toneOf = (track) => traces[track].tone ?? track % TONES;
  const points = traces.flatMap(({ xs, ys }, track) => xs.map((x, place) => ({ x, y: ys[place], track })));
  const path = (frame, { xs, ys }) => `M${xs.map((x, place) => `${frame.x(x)} ${frame.y(ys[place])}`).join("L")}h0`;
  return {
    points,
    columns,
    verticalPull: several ? 1 : 0,
    legend: traces.map(({ name }, track) => ({ name, tone: toneOf(track) })),
    row: ({ x, y, track }) => [...(several ? [traces[track].name] : []), rounded(x, 3), y],
    xRange: padded(extent(points.map(({ x }) => x)), 0),
    yRange: fromZero,
    paint(frame) {
      const shapes = traces.map((trace, track) => svg("path", { class: `plot-line tone-${toneOf(track)}`, d: path(frame, trace) }));
      if (several) return shapes;
      const [{ xs }] = traces;
      const d = `${path(frame, traces[0])}V${frame.y(0)}H${frame.x(xs[0])}z`;
      return [svg("path", { class: "plot-area tone-0", d }), ...shapes];
    },
    highlight: (frame, { track }) =>
      several ? svg("path", { class: `plot-line plot-chosen tone-${toneOf(track)}`, d: path(frame, traces[track]) }) : "",
  };
}

/** Stacked. Each bin is {x, width, name, tone?}, and each layer {name, counts, tone?}. */
export function bars(bins, layers, column) {
  const toneOf = (layer) => layers[layer].tone ?? layer % TONES;
  const stack = (place, count) => layers.slice(0, count).reduce((sum, { counts }) => sum + counts[place], 0);
  const reach = extent(bins.flatMap(({ x, width }) => [x - 0.6 * width, x + 0.6 * width]));
  return {
    points: bins.map(({ x }, place) => ({ x, y: stack(place, layers.length), place })),
    columns: [column, ...layers.map(({ name }) => name)],
    legend: layers.map(({ name }, layer) => ({ name, tone: toneOf(layer) })),
    leastSpan: 2 * bins[0].width,
    row: ({ place }) => [bins[place].name, ...layers.map(({ counts }) => counts[place])],
    xRange: reach,
    yRange: fromZero,
    paint: (frame) =>
      bins.flatMap((bin, place) =>
        layers.map((_, layer) => {
          const d = box(frame, bin, stack(place, layer), stack(place, layer + 1));
          return svg("path", { class: `plot-bar tone-${bin.tone ?? toneOf(layer)}`, d });
        }),
      ),
  };
}

/** Each is {name, min, q1, median, q3, max}, or only a name where nothing was measured. */
export function boxes(samples, columns) {
  const points = samples.flatMap((sample, x) => ("median" in sample ? [{ x, y: sample.median, sample }] : []));
  return {
    points,
    columns,
    leastSpan: 2,
    row: ({ sample }) => ["name", "min", "q1", "median", "q3", "max"].map((key) => sample[key]),
    xRange: [-0.6, samples.length - 0.4],
    yRange: (inView) => padded(extent(inView.flatMap(({ sample }) => [sample.min, sample.max])), 0.05),
    paint: (frame) =>
      points.flatMap(({ x, sample }) => {
        const bin = { x, width: 0.75 };
        return [
          svg("path", { class: "plot-line tone-0", d: `M${frame.x(x)} ${frame.y(sample.min)}V${frame.y(sample.max)}` }),
          svg("path", { class: "plot-box tone-0", d: box(frame, bin, sample.q1, sample.q3) }),
          svg("path", { class: "plot-line plot-chosen tone-0", d: box(frame, bin, sample.median, sample.median) }),
        ];
      }),
  };
}

/** Rows of values from the top, with null for an empty cell. `side` is a cell's size on the axes. */
export function cells(rows, columns, { side = 1, first = 0, names }) {
  const points = rows.flatMap((row, track) =>
    row.flatMap((value, place) => (value === null ? [] : [{ x: first + place * side, y: first + track * side, track, value }])),
  );
  const range = extent(points.map(({ value }) => value));
  const href = picture(rows, range);
  const [xRange, yRange] = [rows[0].length, rows.length].map((count) => [first - side / 2, first + (count - 0.5) * side]);
  const ramp = html("img", { alt: "", src: picture([Array.from({ length: 64 }, (_, step) => step)], [0, 63]) });
  return {
    points,
    columns,
    aspect: true,
    verticalPull: 1,
    leastSpan: 2 * side,
    key: html("p", { class: "plot-key" }, html("span", {}, columns[2]), shown(range[0]), ramp, shown(range[1])),
    row: ({ x, y, value }) => [names?.[x] ?? x, names?.[y] ?? y, value],
    xRange,
    yRange: () => yRange,
    paint(frame) {
      const [[left, right], [top, bottom]] = [xRange.map(frame.x), yRange.map(frame.y)];
      const place = { x: left, y: top, width: right - left, height: bottom - top };
      return [svg("image", { class: "plot-cells", href, preserveAspectRatio: "none", ...place })];
    },
  };
}

export function fromZero(points, headroom = 1.06) {
  const [low, high] = extent(points.map(({ y }) => y));
  return [Math.min(low, 0), high > 0 ? high * headroom : 1];
}

export function padded([low, high], share) {
  const margin = high > low ? (high - low) * share : Math.max(Math.abs(low) / 100, 1);
  return [low - margin, high + margin];
}

function box(frame, { x, width }, bottom, top) {
  const half = Math.max(Math.min(0.44 * (frame.x(x + width) - frame.x(x)), 40), 0.5);
  return `M${frame.x(x) - half} ${frame.y(bottom)}V${frame.y(top)}h${2 * half}V${frame.y(bottom)}z`;
}

/** One pixel a cell, since tens of thousands of shapes would make zooming slow. */
function picture(rows, [low, high]) {
  const canvas = html("canvas", { width: rows[0].length, height: rows.length });
  const image = new ImageData(canvas.width, canvas.height);
  rows.flat().forEach((value, place) => {
    if (value !== null) image.data.set(colourAt(high > low ? (value - low) / (high - low) : 1), 4 * place);
  });
  canvas.getContext("2d").putImageData(image, 0, 0);
  return canvas.toDataURL();
}

function colourAt(share) {
  const at = share * (RAMP.length - 1);
  const below = Math.min(Math.floor(at), RAMP.length - 2);
  return [...RAMP[below].map((start, channel) => start + (RAMP[below + 1][channel] - start) * (at - below)), 255];
}
