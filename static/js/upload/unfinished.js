// Names, on the user's return, what an earlier visit left undone.

import { fetchUnfinished, groupBy } from "./planning.js";
import { cancelUpload } from "./tus.js";
import { amount, button, fromTemplate, setText, slot } from "./view.js";
import { text } from "./words.js";

const MAX_ROWS = 20;
const MAX_REMEMBERED_NAMES = 5;

export class UnfinishedView {
  #uploads = [];
  #panel;
  #url;
  #queue;
  #listeners;
  #unstarted;

  /** `listeners` has `onDiscarded()` and `onError(error)`. */
  constructor(panel, url, queue, listeners) {
    [this.#panel, this.#url, this.#queue, this.#listeners] = [panel, url, queue, listeners];
    this.#unstarted = withStorage((storage) => JSON.parse(storage.getItem(url)));
    button(panel, "forget").onclick = () => this.forgetUnstarted();
  }

  async refresh() {
    this.#uploads = await fetchUnfinished(this.#url);
    this.draw();
    return this.#uploads;
  }

  /** The server has never heard of files that are still waiting, so the browser remembers those. */
  noteWaiting() {
    const waiting = this.#queue.live.filter((item) => !item.parts[0].url);
    const names = waiting.slice(0, MAX_REMEMBERED_NAMES).map((item) => item.name);
    this.#remember(waiting.length ? { count: waiting.length, names } : null);
  }

  forgetUnstarted() {
    this.#unstarted = null;
    this.#remember(null);
    this.draw();
  }

  draw() {
    const queued = new Set(Array.from(this.#queue.items, (item) => item.key));
    this.#uploads = this.#uploads.filter((upload) => !queued.has(upload.key));
    const files = [...groupBy(this.#uploads, (upload) => upload.key).values()];
    const unstarted = this.#unstarted;
    slot(this.#panel, "rows").replaceChildren(
      ...files.slice(0, MAX_ROWS).map((uploads) => this.#row(uploads)),
    );
    setText(
      slot(this.#panel, "more"),
      files.length > MAX_ROWS ? text("more", { count: files.length - MAX_ROWS }) : "",
    );
    slot(this.#panel, "unstarted").hidden = !unstarted;
    if (unstarted) {
      const names = [...unstarted.names, ...(unstarted.count > unstarted.names.length ? ["…"] : [])].join(
        ", ",
      );
      setText(slot(this.#panel, "unstarted-names"), text("unstarted", { count: unstarted.count, names }));
    }
    this.#panel.hidden = !files.length && !unstarted;
  }

  #row(uploads) {
    const row = fromTemplate("uploader-unfinished-row");
    const total = (field) => uploads.reduce((sum, upload) => sum + upload[field], 0);
    const name = uploads.length === 1 && !uploads[0].whole ? uploads[0].path : uploads[0].name;
    slot(row, "name").textContent = name;
    slot(row, "detail").textContent = amount(total("offset"), total("length"));
    const discard = button(row, "discard");
    discard.ariaLabel = `${discard.textContent}: ${name}`;
    discard.onclick = () => this.#discard(uploads).catch(this.#listeners.onError);
    return row;
  }

  async #discard(uploads) {
    const open = uploads.filter((upload) => upload.offset < upload.length);
    const singles = open.filter((upload) => !upload.whole);
    for (const upload of [...singles, ...open.filter(({ whole }) => whole).slice(0, 1)])
      await cancelUpload(upload.url);
    await this.refresh();
    this.#listeners.onDiscarded();
  }

  #remember(unstarted) {
    withStorage((storage) =>
      unstarted ? storage.setItem(this.#url, JSON.stringify(unstarted)) : storage.removeItem(this.#url),
    );
  }
}

/** Browsers may forbid storage, and uploading works without it. */
function withStorage(use) {
  try {
    return use(localStorage);
  } catch {
    return null;
  }
}
