// Brings the plots of the portal's pages to life.

import { dataIn } from "./elements.js";
import { plotFile } from "./figures.js";
import { listIdentifications } from "./identifications.js";
import { compareRuns } from "./runs.js";
import { Viewer } from "./viewer.js";

for (const section of document.querySelectorAll("[data-file-plots]")) {
  const [plots, viewerRoot, list] = ["plots", "viewer", "identifications"].map((name) => section.querySelector(`[data-${name}]`));
  const viewer = viewerRoot && new Viewer(viewerRoot);
  const file = viewerRoot?.dataset.file; // only where the file has spectra of its own
  const showAt = (seconds) => viewer.showAt(file, seconds).then(() => viewer.reveal());
  if (plots) plotFile(plots, dataIn(plots), file && showAt);
  if (list) listIdentifications(list, viewer);
  if (file) viewer.show(file, 0);
}

for (const section of document.querySelectorAll("[data-runs]")) {
  compareRuns(section, dataIn(section), (run) => section.dataset.address.replace("/0/", `/${run.file}/`));
}
