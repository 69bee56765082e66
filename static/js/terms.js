// Help with filling in forms, also those that arrive after the page.

import { Combobox, termsOf } from "./combobox.js";

function suggestTerms() {
  for (const input of document.querySelectorAll("input[data-vocabulary]:not([role])")) {
    new Combobox(input, termsOf(input.dataset.vocabulary), { multiple: "multiple" in input.dataset });
  }
}

suggestTerms();
document.addEventListener("htmx:load", suggestTerms);

document.addEventListener("click", ({ target }) => {
  const offer = target.closest("[data-fill]");
  if (offer) document.getElementById(offer.dataset.fill).value = offer.value;
});

// A link may lead to a field that is folded away.
const linked = document.getElementById(location.hash.slice(1));
if (linked?.matches("input, select, textarea")) {
  linked.closest("details")?.setAttribute("open", "");
  linked.focus();
}
