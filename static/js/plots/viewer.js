// The spectrum viewer. Its markup is in templates/plots/_viewer.html.

import { Chart } from "./chart.js";
import { rounded, say } from "./elements.js";
import { ladder, spectrumFigure } from "./spectrum.js";

/** Throws an error whose message is fit to show. */
export async function fetchJson(address, query = {}) {
  const stated = Object.entries(query).filter(([, value]) => value !== null && value !== undefined && value !== "");
  let response, body;
  try {
    response = await fetch(`${address}?${new URLSearchParams(stated)}`, { headers: { Accept: "application/json" } });
    body = await response.json();
  } catch {
    throw new Error(say("unreachable"));
  }
  if (!response.ok) throw new Error(Object.values(body.fields ?? {}).flat()[0] ?? body.message);
  return body;
}

export class Viewer {
  #root;
  #latest = 0;
  #shown; // {file, index, peptide}

  constructor(root) {
    this.#root = root;
    this.#part("previous").addEventListener("click", () => this.#step(-1));
    this.#part("next").addEventListener("click", () => this.#step(1));
    this.#onSubmit("scan-form", ({ scan }) => this.#load(this.#shown?.file ?? root.dataset.file, "find", { scan }));
    this.#onSubmit("peptide-form", ({ peptidoform, tolerance }) => {
      if (!this.#shown) return;
      const { file, index, peptide } = this.#shown;
      this.show(file, index, { peptidoform: peptidoform.trim(), charge: peptide.charge, tolerance });
    });
  }

  /** `peptide` is {peptidoform, charge, tolerance}, each optional. */
  show(file, index, peptide = {}) {
    return this.#load(file, index, peptide);
  }

  showAt(file, seconds) {
    return this.#load(file, "find", { time_seconds: seconds });
  }

  /** Brings it on screen, and the keyboard with it. */
  reveal() {
    this.#root.focus({ preventScroll: true });
    this.#root.scrollIntoView({ block: "nearest" });
  }

  #step(by) {
    if (this.#shown) this.show(this.#shown.file, this.#shown.index + by);
  }

  async #load(file, place, query) {
    const ticket = ++this.#latest;
    const address = this.#root.dataset.address.replace("/0/spectra/0/", `/${file}/spectra/${place}/`);
    this.#root.setAttribute("aria-busy", "true");
    const answer = await fetchJson(address, query).catch((error) => error);
    if (ticket !== this.#latest) return;
    this.#root.removeAttribute("aria-busy");
    this.#root.hidden = false;
    this.#part("problem").textContent = answer instanceof Error ? answer.message : "";
    if (answer instanceof Error) return;
    this.#shown = { file, index: answer.index, peptide: query };
    this.#render(answer, query);
  }

  #render(spectrum, { peptidoform = "", tolerance = "" }) {
    const { index, count, annotation } = spectrum;
    const title = say("position", { number: index + 1, count });
    const plot = spectrum.mzs.length ? new Chart(spectrumFigure(spectrum, title)).element : `${title}. ${say("noPeaks")}`;
    this.#part("plot").replaceChildren(plot);
    this.#part("facts").textContent = factsOf(spectrum);
    this.#part("ladder").replaceChildren(...(annotation ? ladder(annotation) : []));
    this.#part("matched").textContent = annotation ? matchesOf(annotation) : peptidoform && say("notAnnotated");
    this.#part("usi").textContent = spectrum.usi;
    this.#part("previous").disabled = index === 0;
    this.#part("next").disabled = index === count - 1;
    this.#part("scan-form").elements.scan.value = spectrum.scan ?? "";
    const form = this.#part("peptide-form");
    form.hidden = spectrum.ms_level === 1 && !peptidoform;
    form.elements.peptidoform.value = peptidoform;
    form.elements.tolerance.value = tolerance;
  }

  #onSubmit(name, act) {
    this.#part(name).addEventListener("submit", (event) => {
      event.preventDefault();
      act(Object.fromEntries(new FormData(event.target)));
    });
  }

  #part(name) {
    return this.#root.querySelector(`[data-part="${name}"]`);
  }
}

function factsOf({ id, scan, ms_level: level, time_seconds: seconds, precursor_mz: mz, charge }) {
  const precursor = mz && say("precursor", { mz: mz.toFixed(4) });
  return [
    scan === null ? id : say("scan", { scan: String(scan) }),
    level && say("level", { level }),
    seconds !== null && say("minutes", { minutes: rounded(seconds / 60, 2) }),
    precursor && charge ? `${precursor} (${Math.abs(charge)}${charge > 0 ? "+" : "−"})` : precursor,
  ]
    .filter(Boolean)
    .join(" · ");
}

function matchesOf({ ions, tolerance, unknown }) {
  const caveat = unknown.length ? ` ${say("unknownMass", { names: unknown.join(", ") })}` : "";
  return say("matched", { count: ions.length, tolerance }) + caveat;
}
