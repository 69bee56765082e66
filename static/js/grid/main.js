// The grid page: loads a level's rows, and ties the view, the keyboard and the saving together.

import { termsOf } from "../combobox.js";
import { request, retrying } from "../upload/requests.js";
import { Editing } from "./editing.js";
import { Row, Saver } from "./rows.js";
import { remarkOn, View } from "./view.js";
import { text } from "./words.js";

const [element, status, note, filter] = ["grid", "grid-status", "grid-note", "grid-filter"].map((id) =>
  document.getElementById(id),
);
const { url, level } = element.dataset;
const editable = "editable" in element.dataset;
const canAdd = editable && level !== "file";

const get = async (address) => (await request("GET", address)).response;
const table = await get(url).catch((failure) => {
  say(status, text("not-loaded"), true);
  throw failure;
});

const view = new View(element, table.columns, {
  editable,
  suggestionsFor,
  onEdit: (row, key, typed) => editing.write([[row, key, typed]]),
  onSelect: describeCell,
});
const saver = new Saver({
  send: (body) => post(url, body),
  keyBeingEdited: (row) => (view.editing?.row === row ? view.editing.key : null),
  onChange: refresh,
});
const editing = new Editing({ rows: rowsWithFindings(), view, saver, canAdd });
const commands = {
  fillDown: () => editing.fillDown(),
  undo: () => editing.undo(),
  deleteRows,
  nextProblem,
};

await view.built;
await view.show(editing.rows);
say(status, text("rows", { count: table.rows.length }));

filter.addEventListener("input", () => {
  const wanted = filter.value.trim().toLowerCase();
  const holds = (row) => [row.id, ...view.columns.map(({ key }) => row.text(key))].join("\n").toLowerCase();
  view.show(editing.rows.filter((row) => row.isBlank || holds(row).includes(wanted)));
});
for (const button of document.querySelectorAll("[data-command]")) {
  button.addEventListener("click", () => {
    view.focus();
    commands[button.dataset.command]();
  });
}
element.addEventListener("keydown", onKey);
onClipboard("copy", (data) => data.setData("text/plain", editing.copy()));
if (editable) {
  onClipboard("paste", async (data) => {
    if (!data.types.includes("text/plain")) return;
    if (!(await editing.paste(data.getData("text/plain")))) say(note, text("cut-off"), true);
  });
}
addEventListener("beforeunload", (event) => {
  if (saver.hasWork || view.editing || editing.rows.some((row) => row.typed.size && !row.isBlank)) {
    event.preventDefault();
  }
});

function rowsWithFindings() {
  const rows = new Map(table.rows.map((stored) => [stored.id, new Row(stored)]));
  for (const finding of JSON.parse(document.getElementById("grid-findings").textContent).reverse()) {
    rows.get(finding.record)?.findings.set(finding.key, finding);
  }
  return canAdd ? [...rows.values(), new Row()] : [...rows.values()];
}

async function post(address, body) {
  const options = { headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
  const onFailure = () => say(status, text("retrying"), true);
  return (await retrying(() => request("POST", address, options), { onFailure })).response;
}

function suggestionsFor(column) {
  if (column.vocabulary) return termsOf(column.vocabulary);
  const linked = element.dataset[`${column.key}Url`];
  if (!linked && !column.choices.length) return null;
  let names;
  return async (typed) => {
    names ??= linked ? get(linked).then(({ rows }) => rows.map((row) => row.cells.name)) : column.choices;
    const fitting = (await names).filter((name) => name.toLowerCase().includes(typed.toLowerCase()));
    return fitting.map((name) => ({ name }));
  };
}

function onClipboard(type, handle) {
  document.addEventListener(type, (event) => {
    if (view.editing || !element.contains(document.activeElement)) return;
    event.preventDefault();
    handle(event.clipboardData);
  });
}

function onKey(event) {
  const withCommand = (event.ctrlKey || event.metaKey) && !event.getModifierState("AltGraph");
  const key = withCommand ? `command ${event.key.toLowerCase()}` : event.key;
  if (key === "Escape") filter.focus();
  else if (!editable) return;
  else if (key === "command d") editing.fillDown();
  else if (key === "command z") editing.undo();
  else if (key === "Delete" || key === "Backspace") editing.clear();
  else if (key === "F2") view.startTyping(null);
  else if (key === "Process") return view.startTyping(""); // an input method takes over from here
  else if (key.length === 1) view.startTyping(key);
  else return;
  event.preventDefault();
}

async function deleteRows() {
  const rows = editing.selectedRows;
  if (saver.isBusy) return say(note, text("saving"));
  if (!rows.length || !confirm(text("delete", { count: rows.length }))) return;
  try {
    await post(`${url}delete/`, { ids: rows.map((row) => row.id).filter(Boolean) });
  } catch (failure) {
    return say(note, failure.message, true);
  }
  await editing.drop(rows);
  refresh();
}

async function nextProblem() {
  if (filter.value) {
    filter.value = "";
    await view.show(editing.rows);
  }
  const { top, left } = view.selection;
  const places = view.rows.flatMap((row, line) =>
    [...row.problems.keys()].map((key) => [line, Math.max(view.columns.findIndex((one) => one.key === key), 0)]),
  );
  places.sort((one, other) => one[0] - other[0] || one[1] - other[1]);
  await view.select(...(places.find(([line, at]) => line > top || (line === top && at > left)) ?? places[0]));
  describeCell();
}

function refresh() {
  const count = editing.rows.reduce((sum, row) => sum + row.problems.size, 0);
  const { failure } = saver;
  const isSignedOut = failure?.status === 401 || failure?.code === "permission_denied";
  if (failure) say(status, text("refused", { reason: isSignedOut ? text("signed-out") : failure.message }), true);
  else if (saver.hasWork) say(status, text("saving"));
  else say(status, count ? text("problems", { count }) : text("saved"), count > 0);
  document.querySelector("[data-command=nextProblem]").hidden = !count;
  view.repaint();
  describeCell();
}

/** Also what a screen reader hears as the selection moves. */
function describeCell() {
  const { top, left } = view.selection;
  const [row, column] = [view.rows[top], view.columns[left]];
  if (!row) return say(note, "");
  const value = row.text(column.key).slice(0, 300);
  const remark = remarkOn(row, column);
  const isWrong = row.problems.has(column.key) || row.problems.has("id");
  say(note, [`${column.title}:`, value && `“${value}”`, remark, isWrong ? "" : column.help].join(" "), isWrong);
}

function say(place, sentence, isFault = false) {
  if (place.textContent !== sentence) place.textContent = sentence;
  place.classList.toggle("fault", isFault);
}
