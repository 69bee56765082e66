// Runs side by side: their chromatograms over one another, and a table to sort.

import { Chart } from "./chart.js";
import { button, html, rounded, say, scientific, scrolling, shown } from "./elements.js";
import { chromatograms } from "./figures.js";
import { TONES } from "./marks.js";

const METRICS = ["spectra", "ms1_spectra", "ms2_spectra", "duration_seconds", "total_intensity", "identifications"];
const UNITS = { duration_seconds: (seconds) => rounded(seconds / 60, 1), total_intensity: (sum) => scientific(sum, 1) };
const byPath = new Intl.Collator(undefined, { numeric: true }).compare;

/** `addressOf` gives the place of a run's own plots. */
export function compareRuns(container, runs, addressOf) {
  // Those with a notice come last, and so lie on top.
  const drawn = runs.filter((run) => run.tic).sort((one, other) => one.notices.length - other.notices.length);
  if (drawn.length) container.append(new Chart(overlay(drawn, addressOf)).element);
  container.append(scrolling(runTable(runs, addressOf), say("runTable")));
}

function overlay(runs, addressOf) {
  const traces = runs.map((run, place) => ({
    ...run.tic,
    name: run.path,
    tone: run.notices.length ? "noticed" : runs.length > TONES ? "many" : place,
  }));
  return {
    ...chromatograms(say("overlay"), traces, say("run")),
    note: runs.some((run) => run.notices.length) ? say("noticedInRed") : "",
    onPick: ({ track }) => location.assign(addressOf(runs[track])),
  };
}

function runTable(runs, addressOf) {
  const metrics = METRICS.filter((metric) => runs.some((run) => run.metrics[metric]));
  const descending = (value) => (one, other) => value(other) - value(one);
  const columns = [
    { label: "run", order: (one, other) => byPath(one.path, other.path), first: "ascending" },
    ...metrics.map((metric) => ({ label: metric, order: descending((run) => run.metrics[metric] ?? -1) })),
    { label: "notices", order: descending((run) => run.notices.length) },
  ];
  const rows = new Map(runs.map((run) => [run, runRow(run, metrics, addressOf(run))]));
  const body = html("tbody");
  const headings = columns.map(({ label }, place) => html("th", { scope: "col" }, button(say(label), () => sortBy(place))));

  function sortBy(place) {
    const { order, first = "descending" } = columns[place];
    const isReversed = headings[place].getAttribute("aria-sort") === first;
    const sorted = [...runs].sort(columns[0].order).sort((one, other) => order(one, other) * (isReversed ? -1 : 1));
    for (const heading of headings) heading.removeAttribute("aria-sort");
    headings[place].setAttribute("aria-sort", (first === "ascending") === isReversed ? "descending" : "ascending");
    body.replaceChildren(...sorted.map((run) => rows.get(run)));
  }

  sortBy(runs.some((run) => run.notices.length) ? columns.length - 1 : 0);
  return html("table", { class: "run-table" }, html("thead", {}, html("tr", {}, headings)), body);
}

function runRow({ path, metrics: values, notices }, metrics, href) {
  const cell = (metric) => {
    const value = values[metric];
    const isShort = notices.some((notice) => notice.metric === metric);
    return html("td", isShort ? { class: "run-short" } : {}, shown(value && (UNITS[metric]?.(value) ?? value)));
  };
  return html(
    "tr",
    {},
    html("th", { scope: "row" }, html("a", { href }, path), notices.map(({ message }) => html("div", { class: "run-notice" }, message))),
    metrics.map(cell),
    html("td", {}, shown(notices.length || null)),
  );
}
