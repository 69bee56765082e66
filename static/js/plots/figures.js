// The plots of one file, from the summary that `files/{id}/qc/` gives.

import { Chart } from "./chart.js";
import { rounded, say, shown } from "./elements.js";
import { bars, boxes, cells, lines } from "./marks.js";

/** `onTime`, if given, is told the seconds at which a chromatogram was clicked. */
export function plotFile(container, summary, onTime) {
  const figures = summary.metrics ? ofSpectra(summary, onTime) : summary.samples ? ofTable(summary) : ofResult(summary);
  const charts = figures.filter(Boolean).map((figure) => new Chart(figure).element);
  container.append(...(charts.length ? charts : [say("nothing")]));
}

export function chromatograms(title, traces, nameColumn) {
  const [x, y] = [axis("time"), axis("intensity")];
  const inMinutes = traces.map((trace) => ({ ...trace, xs: trace.time_seconds.map(minutes), ys: trace.intensity }));
  return { title, x, y, wide: true, mark: lines(inMinutes, [...(nameColumn ? [nameColumn] : []), x.label, y.label]) };
}

function ofSpectra(summary, onTime) {
  const current = (title, curve) =>
    curve?.time_seconds && {
      ...chromatograms(say(title), [curve]),
      ...(onTime && { note: say("pickSpectrum"), onPick: ({ x }) => onTime(60 * x) }),
    };
  const { ion_map: map, srm_traces: traces, spectra_over_time: overTime, precursor_mz: mzs } = summary;
  const charges = summary.precursor_charges;
  const levels = Object.entries(overTime?.counts_by_level ?? {}).map(([level, counts]) => ({
    name: level > 0 ? say("level", { level }) : say("spectra"),
    counts,
  }));
  return [
    map && ionMap(map),
    current("tic", summary.tic),
    current("basePeak", summary.base_peak),
    traces && transitions(traces, summary.metrics.srm_transitions),
    overTime && !map && histogram("overTime", "time", "spectra", overTime.bin_edges_seconds.map(minutes), levels),
    charges &&
      byName("precursorCharges", "charge", "spectra", Object.keys(charges).map(chargeName), [
        layer("spectra", Object.values(charges)),
      ]),
    mzs && histogram("precursorMz", "precursorMz", "spectra", mzs.bin_edges_mz, [layer("spectra", mzs.counts)]),
  ];
}

function transitions(traces, count) {
  const named = traces
    .filter((trace) => trace.time_seconds)
    .map((trace) => {
      const mzs = [trace.precursor_mz, trace.product_mz];
      return { ...trace, name: mzs.every(Boolean) ? mzs.map((mz) => mz.toFixed(2)).join(" → ") : trace.id };
    });
  const note = count > named.length ? say("strongestTraces", { shown: named.length, count }) : "";
  return { ...chromatograms(say("srm"), named, say("transition")), note };
}

function ionMap({ total_intensity: rows, cell_side_pixels: side }) {
  const [x, y] = [axis("pixelX", { whole: true }), axis("pixelY", { whole: true })];
  const mark = cells(rows, [x.label, y.label, say("intensity")], { side, first: 1 });
  return { title: say("ionMap"), note: side > 1 ? say("brightestPixel", { side }) : "", x, y, mark, wide: true };
}

function ofResult(summary) {
  const { runs, mass_error_ppm: errors, missed_cleavages: missed } = summary;
  const kinds = (targets, decoys) => [layer("targets", targets), ...(summary.decoys ? [layer("decoys", decoys)] : [])];
  const runNames = runs.map(({ location }) => runName(location));
  const [targets, decoys] = ["targets", "decoys"].map((kind) => runs.map((run) => run[kind]));
  const totals = [layer("psms", [summary.targets, summary.decoys])];
  return [
    runs.length && { ...byName("perRun", "run", "psms", runNames, kinds(targets, decoys)), wide: runs.length > 12 },
    {
      ...byName("targetsAndDecoys", "match", "psms", [say("targets"), say("decoys")], totals, [0, 1]),
      note: say("bestMatches"),
    },
    errors && {
      ...histogram("massError", "ppm", "psms", errors.edges, kinds(errors.targets, errors.decoys)),
      note: say("massErrorNote", { median: rounded(errors.median, 2), outside: errors.outside }),
    },
    tally("lengths", "length", summary.peptide_lengths),
    missed && { ...tally("missedCleavages", "sites", missed), note: say(missed.assumed ? "assumedEnzyme" : "enzyme", missed) },
    tally("precursorCharges", "charge", summary.charges),
  ];
}

function ofTable({ samples, rows, correlation }) {
  const names = samples.map(({ name }) => name || say("unnamed"));
  const wide = samples.length > 12;
  const quantiles = samples.map((sample, place) => ({ name: names[place], ...sample.log10_intensity }));
  const shares = samples.map(({ missing }) => rounded((100 * missing) / Math.max(rows, 1), 2));
  const correlated = axis("sample", { names: names.slice(0, correlation.length) });
  return [
    {
      title: say("distributions"),
      note: say("distributionsNote"),
      x: axis("sample", { names }),
      y: axis("logIntensity"),
      mark: boxes(quantiles, ["sample", "min", "q1", "median", "q3", "max"].map((key) => say(key))),
      wide,
    },
    {
      ...byName("missing", "sample", "missingShare", names, [layer("missingShare", shares)]),
      y: axis("missingShare"),
      note: say("missingNote", { rows }),
      wide,
    },
    samples.length > 1 && {
      title: say("correlation"),
      note: say("correlationNote"),
      x: correlated,
      y: correlated,
      mark: cells(correlation, [say("sample"), say("sample"), say("pearson")], correlated),
      wide,
    },
  ];
}

function histogram(title, x, y, edges, layers) {
  const bins = edges.slice(1).map((end, place) => ({
    x: (edges[place] + end) / 2,
    width: end - edges[place],
    name: [edges[place], end].map((edge) => shown(rounded(edge, 2))).join(" … "),
  }));
  return counted(title, axis(x), y, bins, layers);
}

function tally(title, x, { values, counts }) {
  const bins = values.map((value) => ({ x: value, width: 1, name: value }));
  return values.length && counted(title, axis(x, { whole: true }), "psms", bins, [layer("psms", counts)]);
}

function byName(title, x, y, names, layers, tones = []) {
  const bins = names.map((name, place) => ({ x: place, width: 1, name, tone: tones[place] }));
  return counted(title, axis(x, { names }), y, bins, layers);
}

function counted(title, x, y, bins, layers) {
  return { title: say(title), x, y: axis(y, { whole: true }), mark: bars(bins, layers, x.label) };
}

function axis(label, options = {}) {
  return { label: say(label), ...options };
}

function layer(name, counts) {
  return { name: say(name), counts };
}

function minutes(seconds) {
  return seconds / 60;
}

function runName(location) {
  return location.split(/[/\\]/).findLast(Boolean)?.replace(/\.(mz\w+|mgf|raw|wiff|d)(\.gz)?$/i, "") ?? say("unnamed");
}

function chargeName(charge) {
  return charge === "unknown" ? say("unknown") : charge;
}
