// What a person can do to the selected cells.

import { formatCells, parseCells, withoutTextMark } from "./clipboard.js";
import { Row } from "./rows.js";

export class Editing {
  #history = [];

  /** `rows` are all of them; the view may show fewer. */
  constructor({ rows, view, saver, canAdd }) {
    Object.assign(this, { rows, view, saver, canAdd });
  }

  /** `changes` are `[row, key, text]`. */
  write(changes, { undoable = true } = {}) {
    const real = changes.filter(([row, key, text]) => text !== row.text(key) || row.problems.has(key));
    if (undoable && real.length) this.#history.push(real.map(([row, key]) => [row, key, row.text(key)]));
    for (const [row, key, text] of real) {
      row.typed.set(key, text);
      row.findings.delete(key);
      row.problems.delete(key);
      if (row.isBlank) row.problems.clear();
    }
    this.saver.save(real.map(([row]) => row));
    if (this.canAdd && !this.rows.at(-1).isBlank) this.#add(1);
  }

  undo() {
    const changes = this.#history.pop() ?? [];
    const present = new Set(this.rows);
    // A row that has been added keeps its name, until it is deleted.
    const unnames = (row, key, text) => this.canAdd && row.id && key === this.view.columns[0].key && !text;
    const possible = changes.filter(([row, key, text]) => present.has(row) && !unnames(row, key, text));
    this.write(possible, { undoable: false });
  }

  clear() {
    this.write(this.#selected(this.view.selection).map(([row, key]) => [row, key, ""]));
  }

  /** From the selection's first row, or from the row above a selection of one. */
  fillDown() {
    const { top, bottom, left, right } = this.view.selection;
    const source = this.view.rows[top === bottom ? top - 1 : top];
    const cells = source ? this.#selected({ top, bottom, left, right }) : [];
    const wanted = cells.filter(([row]) => top === bottom || !row.isBlank);
    this.write(wanted.map(([row, key]) => [row, key, source.text(key)]));
  }

  copy() {
    const { top, bottom, left, right } = this.view.selection;
    const columns = this.view.columns.slice(left, right + 1);
    const rows = this.view.rows.slice(top, bottom + 1).filter((row) => !row.isBlank);
    return formatCells(rows.map((row) => columns.map(({ key }) => row.text(key))));
  }

  /** Resolves to whether every cell found a place. One pasted cell fills the whole selection. */
  async paste(clipboard) {
    const { top, bottom, left, right } = this.view.selection;
    const pasted = parseCells(clipboard).map((cells) => cells.map(withoutTextMark));
    if (pasted.length === 1 && pasted[0].length === 1) {
      const cells = this.#selected({ top, bottom, left, right }).filter(([row]) => top === bottom || !row.isBlank);
      this.write(cells.map(([row, key]) => [row, key, pasted[0][0]]));
      return true;
    }
    const named = pasted[0].map((heading) => this.view.columns.find((column) => isHeadingOf(column, heading)));
    const hasHeadings = pasted.length > 1 && named.every(Boolean);
    const [columns, lines] = hasHeadings ? [named, pasted.slice(1)] : [this.view.columns.slice(left), pasted];
    const rows = await this.#rowsFor(lines, top, columns.indexOf(this.view.columns[0]));
    const places = lines.flatMap((cells, line) =>
      cells.map((text, at) => [rows[line], columns[at]?.key, text]),
    );
    this.write(places.filter(([row, key]) => row && key));
    return places.every(([row, key, text]) => (row && key) || !text);
  }

  get selectedRows() {
    const { top, bottom } = this.view.selection;
    return this.view.rows.slice(top, bottom + 1).filter((row) => !row.isBlank);
  }

  async drop(rows) {
    const gone = new Set(rows);
    this.saver.forget(rows);
    this.rows = this.rows.filter((row) => !gone.has(row));
    await this.view.show(this.view.rows.filter((row) => !gone.has(row)));
  }

  /** From `top` downwards, unless the lines name rows in another order: then each goes to its own, or a new one. */
  async #rowsFor(lines, top, nameAt) {
    if (!this.canAdd) return this.view.rows.slice(top);
    const named = this.view.rows[top].isBlank ? [] : this.#namesakes(lines.map((cells) => cells[nameAt]));
    const isReordered = named.some((row, line) => row && row !== this.view.rows[top + line]);
    const first = isReordered ? this.view.rows.length - 1 : top;
    const count = isReordered ? named.filter((row) => !row).length : lines.length;
    await this.#add(first + count + 1 - this.view.rows.length);
    let next = first;
    return lines.map((_cells, line) => (isReordered && named[line]) || this.view.rows[next++]);
  }

  /** For each name, the one row that has it. */
  #namesakes(names) {
    const byName = new Map();
    for (const row of this.rows) {
      const name = row.text(this.view.columns[0].key).toLowerCase();
      byName.set(name, name && !byName.has(name) ? row : null);
    }
    return names.map((name) => byName.get(name?.trim().toLowerCase()));
  }

  #selected({ top, bottom, left, right }) {
    const columns = this.view.columns.slice(left, right + 1);
    return this.view.rows.slice(top, bottom + 1).flatMap((row) => columns.map(({ key }) => [row, key]));
  }

  async #add(count) {
    const added = Array.from({ length: Math.max(count, 0) }, () => new Row());
    this.rows = this.rows.concat(added);
    if (added.length) await this.view.append(added);
  }
}

/** As the templates write it, too: with a Chinese name and a star. */
function isHeadingOf(column, heading) {
  const plain = heading.replace(column.chinese, "").replace("*", "").trim().toLowerCase();
  return [column.title.toLowerCase(), column.key].includes(plain);
}
