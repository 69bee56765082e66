// The import form sends its sheet as soon as one is chosen.

const form = document.getElementById("sheet-import");
const preview = document.getElementById("sheet-preview");

// Otherwise choosing the same sheet again, after mending it, would not count as a change.
form?.elements.file.addEventListener("click", ({ target }) => {
  target.value = "";
  preview.replaceChildren();
});

for (const failure of ["htmx:sendError", "htmx:responseError"]) {
  form?.addEventListener(failure, () => {
    const alert = { className: "alert alert-danger", textContent: preview.dataset.unsent };
    preview.replaceChildren(Object.assign(document.createElement("div"), alert));
  });
}
