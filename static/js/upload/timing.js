// Rates: of bytes, and of calls.

const WINDOW_MS = 10_000;
const SHORTEST_MS = 1_000;

/** The speed over the last few seconds. */
export class Speedometer {
  #samples = [];

  add(bytes) {
    this.#samples.push({ at: performance.now(), bytes });
    this.#forgetOld();
  }

  /** 0 while there is too little to go by. */
  get bytesPerSecond() {
    this.#forgetOld();
    const [first, ...later] = this.#samples;
    const elapsed = first ? performance.now() - first.at : 0;
    if (elapsed < SHORTEST_MS) return 0;
    return (later.reduce((sum, { bytes }) => sum + bytes, 0) * 1000) / elapsed;
  }

  #forgetOld() {
    while (this.#samples[0]?.at < performance.now() - WINDOW_MS) this.#samples.shift();
  }
}

/** Calls at once, then at most once an interval. The last call is never dropped. */
export function throttled(action, intervalMs) {
  let resting = false;
  let asked = false;
  return function call() {
    asked = resting;
    if (resting) return;
    resting = true;
    setTimeout(() => {
      resting = false;
      if (asked) call();
    }, intervalMs);
    action();
  };
}
