// A result's identifications, a page at a time. Its markup is in templates/plots/_identifications.html.

import { button, html, say, shown } from "./elements.js";
import { fetchJson } from "./viewer.js";

const PAGE_SIZE = 10;

export function listIdentifications(root, viewer) {
  const part = (name) => root.querySelector(`[data-part="${name}"]`);
  const pageNumber = part("page");
  let latest = 0;

  async function turnTo(wanted) {
    const ticket = ++latest;
    const pages = Math.ceil(root.dataset.count / PAGE_SIZE);
    const page = Math.max(1, Math.min(Math.round(wanted) || 1, pages));
    Object.assign(pageNumber, { value: page, max: pages });
    [part("previous").disabled, part("next").disabled] = [page === 1, page === pages];
    const answer = await fetchJson(root.dataset.address, { page, page_size: PAGE_SIZE }).catch((error) => error);
    if (ticket !== latest) return;
    if (answer instanceof Error) {
      part("status").textContent = answer.message;
      return;
    }
    const before = (page - 1) * PAGE_SIZE;
    part("status").textContent = say("pageOf", { first: before + 1, last: before + answer.results.length, count: answer.count });
    part("rows").replaceChildren(...answer.results.map((found) => rowOf(found, viewer)));
  }

  part("previous").addEventListener("click", () => turnTo(pageNumber.valueAsNumber - 1));
  part("next").addEventListener("click", () => turnTo(pageNumber.valueAsNumber + 1));
  pageNumber.addEventListener("change", () => turnTo(pageNumber.valueAsNumber));
  turnTo(1);
}

function rowOf(found, viewer) {
  const { peptidoform, charge, file, index } = found;
  const name = peptidoform || say("unnamed");
  const open = async () => {
    row.parentElement.querySelector("[aria-current]")?.removeAttribute("aria-current");
    row.setAttribute("aria-current", "true");
    await viewer.show(file, index, { peptidoform, charge });
    viewer.reveal();
  };
  const remarks = [found.decoy && say("decoy"), !found.passed && say("failed"), found.rank > 1 && say("rank", found)];
  const row = html(
    "tr",
    {},
    html(
      "th",
      { scope: "row" },
      file === null ? name : button(name, open, { class: "plot-link" }),
      remarks.filter(Boolean).map((remark) => html("span", { class: "status" }, remark)),
    ),
    html("td", {}, shown(charge)),
    html("td", {}, shown(found.precursor_mz?.toFixed(4))),
    html("td", { title: found.proteins.join(", ") }, found.proteins[0], found.proteins.length > 1 && ", …"),
    html("td", {}, found.spectrum.replace(/^controllerType=0 controllerNumber=1 /, "")),
  );
  return row;
}
