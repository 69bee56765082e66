// Draws the queue. Only a screenful of rows exists, however many files wait.

import { duration, size, text } from "./words.js";

const MAX_ROWS = 6;
const MAX_FAILED_ROWS = 20;
const WORTH_ASKING_BYTES = 1e9;
// Which of a row's buttons each state shows.
const ACTIONS = {
  waiting: ["pause", "cancel"],
  sending: ["pause", "cancel"],
  paused: ["resume", "cancel"],
  failed: ["retry", "cancel"],
  cancelling: [],
};

export class QueueView {
  #rows = new Map();
  #root;
  #panel;
  #queue;
  #speedometer;

  constructor(root, queue, speedometer) {
    [this.#root, this.#queue, this.#speedometer] = [root, queue, speedometer];
    this.#panel = slot(root, "queue");
    const overall = slot(root, "overall");
    button(overall, "pause").onclick = () => queue.pause();
    button(overall, "resume").onclick = () => queue.resume();
    button(overall, "cancel").onclick = () => this.#cancel([...queue.items]);
  }

  draw() {
    const focused = document.activeElement;
    const group = focused?.closest(".uploader-actions");
    const items = [...this.#queue.items];
    this.#panel.hidden = !items.length;
    this.#drawOverall(items);
    this.#drawRows(items);
    setText(slot(this.#root, "done"), this.#queue.live.length ? "" : doneText(this.#queue.finished));
    // A button that vanishes would leave a keyboard user at the top of the page.
    if (group && !focused.offsetParent) {
      const next = [...group.querySelectorAll("button"), button(this.#root, "choose-files")];
      next.find((candidate) => candidate.offsetParent).focus({ preventScroll: true });
    }
  }

  #drawOverall(items) {
    const { live, finished } = this.#queue;
    const overall = slot(this.#root, "overall");
    const total = live.reduce((sum, item) => sum + item.size, finished.bytes);
    const sent = live.reduce((sum, item) => sum + item.sent, finished.bytes);
    const moving = live.some((item) => item.state !== "paused");
    const counts = { done: finished.count, total: finished.count + live.length };
    setText(
      slot(overall, "title"),
      live.length ? text(moving ? "uploading" : "all-paused", counts) : text("stopped"),
    );
    setText(
      slot(overall, "detail"),
      live.length ? joined(amount(sent, total), moving && this.#pace(live)) : "",
    );
    setProgress(overall, sent, total, live.length > 0);
    slot(overall, "stay").hidden = !live.length;
    button(overall, "pause").hidden = !moving;
    button(overall, "resume").hidden = moving || !items.some((item) => item.canRetry);
  }

  #pace(live) {
    const speed = this.#speedometer.bytesPerSecond;
    const sending = live.filter((item) => item.state === "sending");
    if (!speed || sending.every((item) => item.isRetrying)) return "";
    const left = live.reduce((sum, item) => sum + (item.state === "paused" ? 0 : item.size - item.sent), 0);
    return joined(
      text("speed", { size: size(speed) }),
      left > 0 && text("time-left", { time: duration(left / speed) }),
    );
  }

  #drawRows(items) {
    const shown = itemsToShow(items);
    for (const [item, row] of this.#rows) {
      if (shown.includes(item)) continue;
      row.remove();
      this.#rows.delete(item);
    }
    let previous = null;
    for (const item of shown) {
      if (!this.#rows.has(item)) {
        this.#rows.set(item, this.#newRow(item));
        if (previous) previous.after(this.#rows.get(item));
        else slot(this.#panel, "rows").prepend(this.#rows.get(item));
      }
      previous = this.#rows.get(item);
      drawRow(previous, item);
    }
    const unseen = items.length - shown.length;
    setText(slot(this.#panel, "more"), unseen ? text("more", { count: unseen }) : "");
  }

  #newRow(item) {
    const row = fromTemplate("uploader-row");
    slot(row, "name").textContent = item.name;
    slot(row, "icon").classList.add(item.isFolder ? "bi-folder" : "bi-file-earmark");
    row.querySelector("progress").ariaLabel = item.name;
    for (const control of row.querySelectorAll("button"))
      control.ariaLabel = `${control.title}: ${item.name}`;
    button(row, "pause").onclick = () => this.#queue.pause([item]);
    button(row, "resume").onclick = button(row, "retry").onclick = () => this.#queue.resume([item]);
    button(row, "cancel").onclick = () => this.#cancel([item]);
    return row;
  }

  #cancel(items) {
    const lost = items.reduce((sum, item) => sum + item.sent, 0);
    if (lost < WORTH_ASKING_BYTES || confirm(text("confirm-cancel", { size: size(lost) })))
      this.#queue.cancel(items);
  }
}

export function slot(root, name) {
  return root.querySelector(`[data-slot="${name}"]`);
}

export function button(root, action) {
  return root.querySelector(`button[data-action="${action}"]`);
}

export function fromTemplate(id) {
  return document.getElementById(id).content.firstElementChild.cloneNode(true);
}

export function amount(sent, total) {
  return text("amount", { sent: size(sent), total: size(total) });
}

/** Writing the same text again would make a screen reader repeat it. */
export function setText(element, value) {
  if (element.textContent !== value) element.textContent = value;
}

function itemsToShow(items) {
  const failed = items.filter((item) => item.state === "failed").slice(0, MAX_FAILED_ROWS);
  const next = items.filter((item) => item.state !== "failed").slice(0, MAX_ROWS);
  const chosen = new Set([...failed, ...next]);
  return items.filter((item) => chosen.has(item) || item.state === "sending");
}

function drawRow(row, item) {
  const failed = item.state === "failed";
  const parts = item.parts.length > 1 && text("parts", { count: item.parts.length });
  const bytes = item.sent ? amount(item.sent, item.size) : size(item.size);
  const state = item.isRetrying ? text("retrying") : item.state !== "sending" && !failed && text(item.state);
  row.dataset.state = item.isRetrying ? "retrying" : item.state;
  setText(slot(row, "detail"), failed ? "" : joined(parts, bytes, state));
  setText(slot(row, "problem"), failed ? item.problem : "");
  setProgress(row, item.sent, item.size, item.state === "sending" || (!failed && item.sent > 0));
  for (const control of row.querySelectorAll("button")) {
    const { action } = control.dataset;
    control.hidden = !ACTIONS[item.state].includes(action) || (action === "retry" && !item.canRetry);
  }
}

function setProgress(within, sent, total, isShown) {
  Object.assign(within.querySelector("progress"), { value: total ? sent / total : 0, hidden: !isShown });
}

function doneText({ count, bytes, name }) {
  return count ? text(count === 1 ? "done-one" : "done-many", { count, name, size: size(bytes) }) : "";
}

function joined(...phrases) {
  return phrases.filter(Boolean).join(" · ");
}
