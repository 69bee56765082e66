// Wires up templates/projects/_uploader.html.

import { Item } from "./item.js";
import { chosenFiles, droppedFiles } from "./picking.js";
import { planUploads } from "./planning.js";
import { Queue } from "./queue.js";
import { confirmReplacing } from "./replacing.js";
import { retrying } from "./requests.js";
import { Speedometer, throttled } from "./timing.js";
import { UnfinishedView } from "./unfinished.js";
import { QueueView, button, setText, slot } from "./view.js";
import { explain, text } from "./words.js";

const DRAW_EVERY_MS = 250;
const ANNOUNCE_EVERY_MS = 1000;

const root = document.getElementById("uploader");
const { endpoint, planUrl, project } = root.dataset;
const speedometer = new Speedometer();
const announce = throttled(
  () => root.dispatchEvent(new Event("iondock:files-changed", { bubbles: true })),
  ANNOUNCE_EVERY_MS,
);
const draw = throttled(() => {
  view.draw();
  unfinished.noteWaiting();
  // Speed and time left go on changing while nothing arrives.
  if (queue.live.some((item) => item.state === "sending")) draw();
}, DRAW_EVERY_MS);
const queue = new Queue({ onChange: draw, onFilesChanged: announce });
const view = new QueueView(root, queue, speedometer);
const unfinished = new UnfinishedView(slot(root, "unfinished"), planUrl, queue, {
  onDiscarded: () => {
    announce();
    button(root, "choose-files").focus();
  },
  onError: showError,
});
const portal = { endpoint, project, onCreated: announce, onBytes: (count) => speedometer.add(count) };
let adding = Promise.resolve();

/** One choice at a time, so that each sees what the one before it has queued. */
function add(picking) {
  adding = adding.then(async () => enqueue(await picking)).catch(showError);
}

async function enqueue(picked) {
  tell(text("looking"));
  const plan = async () => {
    const queuedPaths = new Set(queue.live.flatMap((item) => item.parts.map((part) => part.path)));
    return planUploads(planUrl, picked, { unfinished: await unfinished.refresh(), queuedPaths });
  };
  const { plans, litter, queued } = await retrying(plan, { onFailure: () => tell(text("retrying")) });
  tell(
    !picked.length && text("nothing"),
    litter && text("litter", { count: litter }),
    queued && text("queued", { count: queued }),
  );
  const confirmed = await confirmReplacing(root.querySelector("dialog"), plans);
  if (!confirmed.length) return;
  queue.add(confirmed.map((one) => new Item(one, portal)));
  unfinished.forgetUnstarted();
  unfinished.noteWaiting();
}

function tell(...sentences) {
  setText(slot(root, "notice"), sentences.filter(Boolean).join(" "));
}

function showError(error) {
  tell(explain(error));
}

function acceptChoices() {
  for (const input of root.querySelectorAll("input[type=file]")) {
    const take = () => {
      if (input.files.length) add(chosenFiles(input));
      input.value = ""; // or choosing the same file again would go unnoticed
    };
    button(root, input.dataset.openedBy).onclick = () => input.click();
    input.onchange = take;
    take(); // what was chosen before this script had loaded
  }
}

/** The whole page takes drops: a near miss would otherwise open the file and end every upload. */
function acceptDrops() {
  const on = (type, handle) =>
    document.addEventListener(type, (event) => {
      const isOurs =
        event.dataTransfer?.types.includes("Files") && !event.target.matches?.("input[type=file]");
      root.classList.toggle("uploader-dragging", Boolean(isOurs) && type === "dragover");
      if (!isOurs) return;
      event.preventDefault();
      handle?.(event);
    });
  on("dragover");
  on("dragleave");
  on("drop", (event) => add(droppedFiles(event.dataTransfer)));
}

/** Leaving the page ends its uploads, and samples are best described while those run. */
function guardAgainstLeaving() {
  addEventListener("beforeunload", (event) => {
    if (queue.live.length) event.preventDefault();
  });
  document.addEventListener("click", (event) => {
    const link = event.target.closest?.("a[href]");
    if (!link || link.target || !queue.live.length || event.defaultPrevented) return;
    if (link.hash && link.pathname === location.pathname) return;
    link.target = "_blank";
    setTimeout(() => link.removeAttribute("target"));
  });
}

adding = unfinished.refresh().catch(showError);
acceptChoices();
acceptDrops();
guardAgainstLeaving();
