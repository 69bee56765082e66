// Asks before any file is replaced.

import { setText, slot } from "./view.js";
import { text } from "./words.js";

const MAX_NAMES = 8;

/** Resolves to the plans that the user wants carried out. */
export async function confirmReplacing(dialog, plans) {
  const replacing = plans.filter((plan) => plan.replaces && !plan.problem);
  if (!replacing.length) return plans;
  const count = replacing.length;
  const rows = replacing
    .slice(0, MAX_NAMES)
    .map(({ name }) => Object.assign(document.createElement("li"), { textContent: name }));
  setText(slot(dialog, "title"), text(count === 1 ? "taken-one" : "taken-many", { count }));
  slot(dialog, "names").replaceChildren(...rows);
  setText(slot(dialog, "more"), count > MAX_NAMES ? text("more", { count: count - MAX_NAMES }) : "");
  dialog.querySelector('[value="skip"]').hidden = count === plans.length;
  dialog.returnValue = "";
  dialog.showModal();
  await new Promise((resolve) => dialog.addEventListener("close", resolve, { once: true }));
  const skipped = new Set(replacing);
  if (dialog.returnValue === "skip") return plans.filter((plan) => !skipped.has(plan));
  return dialog.returnValue === "replace" ? plans : [];
}
