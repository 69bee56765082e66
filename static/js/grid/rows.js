// The rows as the portal has them, with what has been typed over them and is not saved yet.

const ROWS_A_REQUEST = 1000;

export class Row {
  typed = new Map();
  problems = new Map();
  findings = new Map();

  constructor({ id = "", cells = {}, sources = {}, requires = null } = {}) {
    Object.assign(this, { id, saved: cells, sources, requires });
  }

  text(key) {
    return this.typed.get(key) ?? this.saved[key] ?? "";
  }

  get isBlank() {
    return !this.id && ![...this.typed.values()].some(Boolean);
  }

  needs(column) {
    const applies = !column.when || (this.requires?.includes(column.key) ?? true);
    return column.need === "required" && applies && !this.isBlank && !this.text(column.key);
  }

  /** What to send: the typed cells, and what the editor saw beneath them. */
  get edit() {
    const cells = Object.fromEntries(this.typed);
    const seen = Object.fromEntries([...this.typed.keys()].map((key) => [key, this.saved[key] ?? ""]));
    return this.id ? { id: this.id, cells, seen } : { cells };
  }

  /** Takes the portal's answer to an `edit`. Cells that were typed in since then stay as typed. */
  settle(sent, { id, cells, problems, conflicts }, keptKey) {
    this.problems = new Map(Object.entries(problems));
    if (!id) return;
    this.id = id;
    // A cell in which someone is typing keeps what they saw, so that a colleague's edit is still noticed.
    const unseen = [...this.typed.keys(), keptKey].filter((key) => key && !(key in sent.cells));
    this.saved = { ...cells, ...Object.fromEntries(unseen.map((key) => [key, this.saved[key] ?? ""])) };
    for (const [key, text] of Object.entries(sent.cells)) {
      if (conflicts.includes(key) || (!(key in problems) && this.typed.get(key) === text)) this.typed.delete(key);
      if (!(key in problems)) delete this.sources[key];
    }
  }
}

/** Sends one request at a time, so that each is based on the answer to the last. */
export class Saver {
  #waiting = new Set();
  isBusy = false;
  failure = null;

  constructor({ send, keyBeingEdited, onChange }) {
    Object.assign(this, { send, keyBeingEdited, onChange });
  }

  get hasWork() {
    return this.isBusy || this.#waiting.size > 0;
  }

  save(rows) {
    for (const row of rows) this.#waiting.add(row);
    if (!this.isBusy) this.#work();
  }

  forget(rows) {
    for (const row of rows) this.#waiting.delete(row);
  }

  async #work() {
    [this.isBusy, this.failure] = [true, null];
    while (this.#waiting.size && !this.failure) {
      this.onChange();
      await this.#saveSome([...this.#waiting].slice(0, ROWS_A_REQUEST));
    }
    this.isBusy = false;
    this.onChange();
  }

  async #saveSome(taken) {
    this.forget(taken);
    const rows = taken.filter((row) => row.typed.size && !row.isBlank);
    if (!rows.length) return;
    const edits = rows.map((row) => row.edit);
    try {
      const answer = await this.send({ rows: edits, keep_sound_cells: true });
      rows.forEach((row, at) => row.settle(edits[at], answer.rows[at], this.keyBeingEdited(row)));
    } catch (failure) {
      this.failure = failure;
      for (const row of rows) this.#waiting.add(row);
    }
  }
}
