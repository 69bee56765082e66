// The items of this page, a few under way at a time.

import { explain } from "./words.js";

// Browsers open six connections to a host, and the rest of the page needs some.
const AT_ONCE = 3;

export class Queue {
  items = new Set();
  /** What has arrived since the queue was last idle. */
  finished = { count: 0, bytes: 0, name: "" };
  #runs = new Map();
  #onChange;
  #onFilesChanged;

  constructor({ onChange, onFilesChanged }) {
    this.#onChange = onChange;
    this.#onFilesChanged = onFilesChanged;
  }

  /** Those that will arrive unless they are cancelled. */
  get live() {
    return this.#in("waiting", "sending", "paused");
  }

  add(items) {
    if (!this.live.length) this.finished = { count: 0, bytes: 0, name: "" };
    const names = new Set(items.map((item) => item.name));
    for (const item of this.#in("failed")) {
      if (names.has(item.name)) this.items.delete(item);
    }
    for (const item of items) {
      if (item.problem) item.state = "failed";
      this.items.add(item);
    }
    this.#advance();
  }

  pause(items = this.#in("waiting", "sending")) {
    this.#stop(items, "paused");
  }

  resume(items = this.#in("paused", "failed")) {
    for (const item of items.filter(({ canRetry }) => canRetry)) {
      Object.assign(item, { state: "waiting", problem: "" });
    }
    this.#advance();
  }

  async cancel(items) {
    const ending = items.map((item) => this.#runs.get(item)?.ended);
    this.#stop(items, "cancelling");
    await Promise.all(ending);
    await Promise.all(items.map((item) => this.#cancelOne(item)));
    this.#onFilesChanged();
    this.#advance();
  }

  async #cancelOne(item) {
    try {
      await item.cancel();
      this.items.delete(item);
    } catch (error) {
      Object.assign(item, { state: "failed", problem: explain(error, item.name) });
    }
  }

  #stop(items, state) {
    for (const item of items) {
      item.state = state;
      this.#runs.get(item)?.controller.abort();
    }
    this.#advance();
  }

  #advance() {
    for (const item of this.items) {
      if (this.#runs.size >= AT_ONCE) break;
      if (item.state === "waiting" && !this.#runs.has(item)) {
        const controller = new AbortController();
        item.state = "sending";
        this.#runs.set(item, { controller, ended: this.#run(item, controller.signal) });
      }
    }
    this.#onChange();
  }

  async #run(item, signal) {
    try {
      await item.run(signal);
      this.items.delete(item);
      this.finished = {
        count: this.finished.count + 1,
        bytes: this.finished.bytes + item.size,
        name: item.name,
      };
      this.#onFilesChanged();
    } catch (error) {
      if (!signal.aborted) Object.assign(item, { state: "failed", problem: explain(error, item.name) });
    }
    this.#runs.delete(item);
    this.#advance();
  }

  #in(...states) {
    return [...this.items].filter((item) => states.includes(item.state));
  }
}
