// Brings the plots of `iondock validate --html` to life. A file's are drawn when its section is opened.

import { dataIn } from "./elements.js";
import { plotFile } from "./figures.js";
import { compareRuns } from "./runs.js";

for (const plots of document.querySelectorAll("[data-plots]")) {
  const section = plots.closest("details");
  const draw = () => plotFile(plots, dataIn(plots));
  if (section.open) draw();
  else section.addEventListener("toggle", draw, { once: true });
}

for (const section of document.querySelectorAll("[data-runs]")) {
  compareRuns(section, dataIn(section), (run) => `#${run.anchor}`);
}

addEventListener("hashchange", () => document.getElementById(location.hash.slice(1))?.setAttribute("open", ""));
