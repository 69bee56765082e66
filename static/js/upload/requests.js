// Requests to the portal, and what their failures mean.

const SILENCE_WHILE_SENDING_MS = 30_000;
const SILENCE_WHILE_WAITING_MS = 120_000;
const MAX_RETRY_DELAY_MS = 15_000;
const DISK_FULL = 507;
const WORTH_RETRYING = new Set([0, 408, 429, 460]);

/** Status 0 means that no answer came. */
export class RequestFailed extends Error {
  constructor(status, refusal) {
    super(refusal?.message ?? "");
    this.status = status;
    this.code = refusal?.code;
  }

  get isPassing() {
    const serverFault = this.status >= 500 && this.status !== DISK_FULL;
    return serverFault || WORTH_RETRYING.has(this.status) || this.code === "wrong_offset";
  }

  get isGone() {
    return this.status === 404 || this.status === 410;
  }
}

/** Resolves to the finished XMLHttpRequest, which, unlike fetch, reports a body's progress. */
export function request(method, url, { headers = {}, body = null, signal, onProgress } = {}) {
  signal?.throwIfAborted();
  return new Promise((resolve, reject) => {
    const xhr = new XMLHttpRequest();
    const abort = () => xhr.abort();
    let watchdog;
    const allowSilence = (ms) => {
      clearTimeout(watchdog);
      watchdog = setTimeout(abort, ms);
    };
    xhr.open(method, url);
    xhr.responseType = "json";
    for (const [name, value] of Object.entries({ "X-CSRFToken": csrfToken(), ...headers })) {
      xhr.setRequestHeader(name, value);
    }
    xhr.upload.onprogress = ({ loaded, total }) => {
      allowSilence(loaded < total ? SILENCE_WHILE_SENDING_MS : SILENCE_WHILE_WAITING_MS);
      onProgress?.(loaded);
    };
    xhr.onloadend = () => {
      clearTimeout(watchdog);
      signal?.removeEventListener("abort", abort);
      if (xhr.status >= 200 && xhr.status < 300) resolve(xhr);
      else reject(signal?.aborted ? signal.reason : new RequestFailed(xhr.status, xhr.response));
    };
    signal?.addEventListener("abort", abort);
    allowSilence(onProgress ? SILENCE_WHILE_SENDING_MS : SILENCE_WHILE_WAITING_MS);
    xhr.send(body);
  });
}

/** Tries for as long as the failures are of a passing kind: an upload must outlast a night's outage. */
export async function retrying(attempt, { signal, onFailure } = {}) {
  for (let failures = 0; ; failures++) {
    signal?.throwIfAborted();
    try {
      return await attempt();
    } catch (error) {
      if (!error.isPassing) throw error;
      onFailure?.(error);
      await wait(Math.min(500 * 2 ** failures, MAX_RETRY_DELAY_MS), signal);
    }
  }
}

/** Ends early when the network is back or the signal is aborted. */
function wait(ms, signal) {
  return new Promise((resolve) => {
    const done = () => {
      clearTimeout(timer);
      removeEventListener("online", done);
      signal?.removeEventListener("abort", done);
      resolve();
    };
    const timer = setTimeout(done, ms);
    addEventListener("online", done);
    signal?.addEventListener("abort", done);
  });
}

/** The cookie comes first, because signing in again in another tab outdates the page's token. */
function csrfToken() {
  const cookie = document.cookie.match(/(?:^|; )csrftoken=(\w+)/);
  return cookie?.[1] ?? document.getElementById("uploader").dataset.csrfToken;
}
