// Draws rows with Tabulator, which scrolls, selects and opens editors. The values live in `Row`s alone.

import { Combobox } from "../combobox.js";
import { text } from "./words.js";

const NARROW_SCREEN = 640;
const MOVES = { Enter: 40, Tab: 39, "shift Enter": 38, "shift Tab": 37 }; // as arrow keys' codes

export class View {
  editing = null;
  #firstKey = null;
  #shown = [];

  constructor(element, columns, { editable, suggestionsFor, onEdit, onSelect }) {
    Object.assign(this, { element, columns, suggestionsFor, onEdit });
    this.table = new Tabulator(element, {
      height: "max(18rem, calc(100vh - 25rem))",
      rowHeight: 30,
      placeholder: () => text("no-rows"),
      selectableRange: 1,
      selectableRangeColumns: true,
      selectableRangeRows: true,
      selectableRangeAutoFocus: false,
      editTriggerEvent: "dblclick",
      // These would take the focus to where the arrow keys no longer reach the selection.
      keybindings: { scrollPageUp: false, scrollPageDown: false, scrollToStart: false, scrollToEnd: false },
      columnDefaults: { headerSort: false, resizable: "header" },
      rowHeader: this.#rowHeader(),
      columns: columns.map((column) => this.#column(column, editable)),
    });
    this.built = new Promise((resolve) => this.table.on("tableBuilt", resolve)).then(() => mendRoles(element));
    for (const event of ["rangeAdded", "rangeChanged"]) this.table.on(event, onSelect);
    this.table.on("renderComplete", () => this.repaint());
    this.table.on("scrollVertical", () => this.repaint());
  }

  get rows() {
    return this.#shown;
  }

  /** Positions among `rows` and `columns`, both ends included. */
  get selection() {
    const [range] = this.table.getRanges();
    const column = (edge) => Math.max(edge - 1, 0);
    const [top, bottom] = [range.getTopEdge(), range.getBottomEdge()];
    return { top, bottom, left: column(range.getLeftEdge()), right: column(range.getRightEdge()) };
  }

  async show(rows) {
    this.#shown = [...rows];
    await this.table.replaceData(rows.map((row) => this.#datum(row)));
  }

  async append(rows) {
    if (rows.length > 20) {
      const { top, left } = this.selection; // adding many one by one is slower than drawing all anew
      await this.show([...this.#shown, ...rows]);
      return this.select(top, left);
    }
    this.#shown.push(...rows);
    await this.table.addData(rows.map((row) => this.#datum(row)));
  }

  async select(top, left) {
    const cell = this.#cellAt(top, left);
    await this.table.scrollToRow(cell.getRow(), "center", false);
    this.table.scrollToColumn(cell.getColumn(), "middle", false); // never resolves if it is in view already
    this.table.getRanges()[0].setBounds(cell, cell);
    this.focus();
  }

  focus() {
    this.element.querySelector(".tabulator-tableholder").focus({ preventScroll: true });
  }

  /** As in a spreadsheet, typing replaces what the cell holds. */
  startTyping(key) {
    const { top, left } = this.selection;
    this.#firstKey = key;
    this.#cellAt(top, left)?.edit();
    this.#firstKey = null;
  }

  /** Only what is on screen: other rows are painted as they scroll in. */
  repaint() {
    for (const element of this.element.querySelectorAll(".tabulator-row")) {
      for (const cell of element.querySelectorAll(".tabulator-cell:not(.tabulator-editing)")) cell.paint?.();
    }
  }

  #cellAt(top, left) {
    return this.table.getRows()[top]?.getCell(`c${left}`);
  }

  /** Tabulator reads a row's fields only to find where Ctrl and an arrow key should stop. */
  #datum(row) {
    const datum = { row };
    this.columns.forEach(({ key }, at) => {
      Object.defineProperty(datum, `c${at}`, { get: () => row.text(key), set() {} });
    });
    return datum;
  }

  #rowHeader() {
    const named = this.element.dataset.level === "file" ? null : this.columns[0].key;
    return {
      field: "header",
      titleFormatter: () => Object.assign(document.createElement("span"), { textContent: text(named ? "row" : "file") }),
      frozen: true,
      width: innerWidth < NARROW_SCREEN ? 90 : named ? 150 : 260,
      headerSort: false,
      resizable: "header",
      formatter: painted((element, row) => {
        element.textContent = element.title = row.isBlank ? `+ ${text("new-row")}` : named ? row.text(named) : row.id;
      }),
    };
  }

  #column(column, editable) {
    const title = column.unit ? `${column.title} (${column.unit})` : column.title;
    const remark = [column.chinese, column.need === "optional" ? "" : text(column.need)].join(" ").trim();
    return {
      field: `c${this.columns.indexOf(column)}`,
      width: column.multiple || column.type === "long-text" ? 240 : Math.max(150, title.length * 8 + 16),
      titleFormatter: () => {
        const heading = Object.assign(document.createElement("span"), { title: column.help });
        heading.append(title, Object.assign(document.createElement("small"), { textContent: remark || "\u00a0" }));
        return heading;
      },
      formatter: painted((element, row) => paintCell(element, row, column)),
      editor: editable && ((cell, onRendered, _success, close) => this.#editor(column, cell, onRendered, close)),
    };
  }

  #editor(column, cell, onRendered, close) {
    const { row } = cell.getData();
    const input = document.createElement(column.type === "long-text" ? "textarea" : "input");
    const [before, isTyping] = [row.text(column.key), this.#firstKey !== null];
    Object.assign(input, { value: this.#firstKey ?? before, ariaLabel: column.title });
    const own = (this.editing = { row, key: column.key });
    const finish = ({ keep, move }) => {
      if (this.editing !== own) return;
      this.editing = null;
      box?.close();
      close();
      if (keep && (input.value !== before || row.problems.has(column.key))) this.onEdit(row, column.key, input.value);
      if (move) this.#press(move);
    };
    const suggest = this.suggestionsFor(column);
    const onPick = () => column.multiple || finish({ keep: true });
    const box = suggest && new Combobox(input, suggest, { multiple: column.multiple, onPick });
    input.addEventListener("blur", () => document.hasFocus() && finish({ keep: true }));
    input.addEventListener("mousedown", (event) => event.stopPropagation());
    input.addEventListener("keydown", (event) => {
      event.stopPropagation();
      const move = MOVES[event.shiftKey ? `shift ${event.key}` : event.key];
      if (event.defaultPrevented || event.isComposing || !(move || event.key === "Escape")) return;
      event.preventDefault();
      finish({ keep: Boolean(move), move });
    });
    onRendered(() => {
      input.focus({ preventScroll: true });
      input.setSelectionRange(input.value.length, input.value.length);
      box?.open(isTyping ? undefined : "");
    });
    return input;
  }

  /** Tabulator moves its selection only for the keyboard. */
  #press(keyCode) {
    for (const type of ["keydown", "keyup"]) this.element.dispatchEvent(new KeyboardEvent(type, { keyCode }));
  }
}

/** Tabulator nests its row groups, and has focusable boxes of no role between them and the grid. */
function mendRoles(grid) {
  const part = (name) => grid.querySelector(`.tabulator-${name}`);
  for (const name of ["header-contents", "table"]) part(name).removeAttribute("role");
  part("tableholder").setAttribute("role", "rowgroup");
  part("header").removeAttribute("tabindex");
}

/** A formatter whose cells can be painted again without being rebuilt, which would close their editors. */
function painted(paint) {
  return (cell, _parameters, onRendered) => {
    const element = cell.getElement();
    element.paint = () => paint(element, cell.getData().row);
    element.tabIndex = -1;
    onRendered(element.paint);
    return "";
  };
}

function paintCell(element, row, column) {
  const { key } = column;
  const finding = row.findings.get(key);
  const isNeeded = row.needs(column);
  const isWrong = row.problems.has(key) || (finding?.severity === "error" && Boolean(row.text(key)));
  if (element.textContent !== row.text(key)) element.textContent = row.text(key);
  element.classList.toggle("is-wrong", isWrong);
  element.classList.toggle("is-needed", !isWrong && (isNeeded || finding?.severity === "error"));
  element.classList.toggle("is-doubted", finding?.severity === "warning" && Boolean(row.text(key)));
  element.classList.toggle("is-sourced", key in row.sources && !row.typed.has(key));
  element.setAttribute("aria-invalid", isWrong);
  element.title = remarkOn(row, column);
}

export function remarkOn(row, column) {
  const { key } = column;
  const problem = row.problems.get(key) ?? row.problems.get("id");
  if (problem) return row.typed.has(key) || !row.id ? problem : `${problem} ${text("enter-again")}`;
  if (row.findings.has(key)) return row.findings.get(key).message;
  if (row.needs(column)) return text("needed");
  return key in row.sources ? text("source", { source: row.sources[key] }) : "";
}
