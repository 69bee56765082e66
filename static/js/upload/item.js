// The upload of one data file, in one part or many.

import { fingerprint } from "./fingerprint.js";
import { RequestFailed, retrying } from "./requests.js";
import { askOffset, cancelUpload, createUpload, sendChunk } from "./tus.js";

const MIN_CHUNK_BYTES = 256 * 1024;
const FIRST_CHUNK_BYTES = 4 * 1024 * 1024;
const MAX_CHUNK_BYTES = 32 * 1024 * 1024;
const SECONDS_PER_CHUNK = 4;
const PROXY_REFUSES_SIZE = 413;

export class Item {
  /** waiting, sending, paused, cancelling or failed; the queue sets it. */
  state = "waiting";
  isRetrying = false;
  #chunkBytes = FIRST_CHUNK_BYTES;
  #maxChunkBytes = MAX_CHUNK_BYTES;
  #inFlight = 0;
  #acknowledged = 0;
  #begun;
  #portal;

  /** `portal` has `endpoint`, `project`, `onCreated()` and `onBytes(count)`. */
  constructor({ name, key, isFolder, whole, begun, parts, problem }, portal) {
    Object.assign(this, { name, key, isFolder, whole, problem, canRetry: !problem });
    // The largest is created first: an empty part alone would count as the finished file.
    this.parts = parts
      .map(({ path, file }) => ({ path, file, size: file?.size ?? 0, url: null, offset: 0, isSure: false }))
      .sort((one, other) => other.size - one.size);
    this.size = this.parts.reduce((sum, part) => sum + part.size, 0);
    this.#begun = begun;
    this.#portal = portal;
  }

  get sent() {
    return this.#acknowledged + this.#inFlight;
  }

  /** Goes on from wherever it stood. Every part is created first, so half a folder never looks complete. */
  async run(signal) {
    const step = async (attempt) => {
      await retrying(attempt, { signal, onFailure: () => (this.isRetrying = true) });
      this.isRetrying = false;
    };
    try {
      await step(() => this.#takeUpBegun());
      for (const part of this.parts) {
        if (!part.url) await step(() => this.#create(part));
      }
      for (const part of this.parts) {
        while (part.offset < part.size) await step(() => this.#sendNext(part, signal));
      }
    } catch (error) {
      if (error.isGone) this.#forgetUploads();
      throw error;
    } finally {
      this.isRetrying = false;
    }
  }

  /** Call once `run` has ended. Cancelling one upload of a whole file cancels them all. */
  async cancel() {
    const unfinished = this.parts.filter((part) => part.url && part.offset < part.size);
    for (const part of this.whole ? unfinished.slice(-1) : unfinished) await cancelUpload(part.url);
    this.#forgetUploads();
  }

  async #takeUpBegun() {
    const parts = new Map(this.parts.map((part) => [part.path, part]));
    const same = [];
    for (const upload of this.#begun) {
      const part = parts.get(upload.path);
      if (part && upload.fingerprint === (await fingerprint(part.file))) same.push(upload);
    }
    const outdated = this.whole && same.length < this.#begun.length;
    for (const upload of outdated ? [] : same) {
      const part = parts.get(upload.path);
      part.url = upload.url;
      this.#moveTo(part, upload.offset);
    }
    const stale = outdated && this.#begun.find((upload) => upload.offset < upload.length);
    if (stale) await cancelUpload(stale.url);
    this.#begun = [];
  }

  async #create(part) {
    const { endpoint, project } = this.#portal;
    const metadata = { project, filename: part.path, fingerprint: await fingerprint(part.file) };
    part.url = await createUpload(endpoint, part.size, this.whole ? { ...metadata, whole: "1" } : metadata);
    part.isSure = true;
    this.#portal.onCreated();
  }

  async #sendNext(part, signal) {
    if (!part.isSure) this.#moveTo(part, await askOffset(part.url, signal));
    if (part.offset === part.size) return;
    const chunk = part.file.slice(part.offset, part.offset + this.#chunkBytes);
    const began = performance.now();
    part.isSure = false;
    try {
      const onProgress = (loaded) => this.#progress(loaded);
      this.#moveTo(part, await sendChunk(part.url, part.offset, chunk, { signal, onProgress }));
      part.isSure = true;
      if (chunk.size === this.#chunkBytes) this.#fitChunksTo(performance.now() - began);
    } catch (error) {
      if (!(error instanceof RequestFailed)) throw error;
      this.#chunkBytes = Math.max(MIN_CHUNK_BYTES, Math.floor(chunk.size / 4));
      const smallerMayPass =
        error.status === PROXY_REFUSES_SIZE && !error.code && chunk.size > MIN_CHUNK_BYTES;
      if (!smallerMayPass) throw error;
      this.#maxChunkBytes = this.#chunkBytes;
    } finally {
      this.#inFlight = 0;
    }
  }

  #progress(loaded) {
    this.#portal.onBytes(loaded - this.#inFlight);
    this.#inFlight = loaded;
    this.isRetrying = false;
  }

  #moveTo(part, offset) {
    this.#acknowledged += offset - part.offset;
    part.offset = offset;
  }

  /** A chunk that is cut off is lost whole, so each should take only seconds. */
  #fitChunksTo(milliseconds) {
    const fitting = Math.floor(this.#chunkBytes * Math.min(2, (SECONDS_PER_CHUNK * 1000) / milliseconds));
    this.#chunkBytes = Math.max(MIN_CHUNK_BYTES, Math.min(fitting, this.#maxChunkBytes));
  }

  #forgetUploads() {
    for (const part of this.parts) Object.assign(part, { url: null, offset: 0 });
    this.#acknowledged = 0;
  }
}
