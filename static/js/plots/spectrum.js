// A spectrum as sticks, with its b and y ions.

import { extent, html, rounded, say, svg } from "./elements.js";
import { fromZero, padded } from "./marks.js";

const LABELLED_PEAKS = 6;
const CHARGE_SIGNS = ["", "", "²⁺", "³⁺"];

export function spectrumFigure(spectrum, title) {
  const [x, y] = [{ label: say(spectrum.ms_level ? "mz" : "mzOrWavelength") }, { label: say("intensity") }];
  return { title, x, y, wide: true, mark: sticks(spectrum, [x.label, y.label]) };
}

/** The peptide, with a hook at each bond whose ion was found. */
export function ladder({ residues, ions }) {
  const found = new Set(ions.map(({ series, number }) => series + number));
  return residues.map((residue, place) => {
    const marks = [found.has(`b${place + 1}`) && "has-b", found.has(`y${residues.length - place}`) && "has-y"];
    const modifications = residue.length > 1 && html("sub", {}, residue.slice(1));
    return html("span", { class: marks.filter(Boolean).join(" ") }, residue[0], modifications);
  });
}

function sticks({ mzs, intensities, annotation }, columns) {
  const points = mzs.map((x, place) => ({ x, y: intensities[place], ions: [] }));
  for (const ion of annotation?.ions ?? []) points[ion.peak].ions.push(ion);
  points.sort((one, other) => one.x - other.x);
  return {
    points,
    columns: annotation ? [...columns, say("ion")] : columns,
    verticalPull: 0.15,
    legend: annotation ? ["b", "y"].map((series) => ({ name: say("ions", { series }), tone: series })) : [],
    row: (point) => [rounded(point.x, 4), rounded(point.y, 1), ...(annotation ? [ionNames(point)] : [])],
    xRange: padded(extent(mzs), 0.04),
    yRange: (inView) => fromZero(inView, 1.14),
    paint(frame, inView) {
      const [drawn, marked] = [tallestPerPixel(frame, inView), inView.filter(({ ions }) => ions.length)];
      const stick = ({ x, y }) => `M${frame.x(x)} ${frame.y(0)}V${frame.y(y)}`;
      const highest = (peaks) => [...peaks].sort((one, other) => other.y - one.y);
      const plain = highest(drawn.filter(({ ions, y }) => !ions.length && y > 0));
      return [
        svg("path", { class: `plot-stick tone-${annotation ? "plain" : 0}`, d: drawn.map(stick).join("") }),
        ...marked.map((point) => svg("path", { class: `plot-stick plot-chosen tone-${point.ions[0].series}`, d: stick(point) })),
        ...peakLabels(frame, [...highest(marked), ...plain.slice(0, annotation ? 2 : LABELLED_PEAKS)]),
      ];
    },
  };
}

function ionNames({ ions }) {
  return ions.map(({ series, number, charge }) => series + number + CHARGE_SIGNS[charge]).join(" ");
}

/** A profile spectrum has hundreds of points to a pixel. */
function tallestPerPixel(frame, points) {
  const tallest = new Map();
  for (const point of points) {
    const column = Math.round(frame.x(point.x));
    if (!tallest.has(column) || point.y > tallest.get(column).y) tallest.set(column, point);
  }
  return [...tallest.values()];
}

/** In order of importance. One that would cover an earlier one waits for the zoom. */
function peakLabels(frame, points) {
  const placed = [];
  for (const point of points) {
    const text = ionNames(point) || point.x.toFixed(3);
    const label = { x: frame.x(point.x), y: frame.y(point.y) - 4, reach: 3.4 * text.length, text, point };
    const covers = (other) => Math.abs(other.x - label.x) < other.reach + label.reach && Math.abs(other.y - label.y) < 12;
    if (!placed.some(covers)) placed.push(label);
  }
  return placed.map(({ x, y, text, point }) =>
    svg("text", { class: `plot-peak-label tone-${point.ions[0]?.series ?? "plain"}`, x, y }, text),
  );
}
