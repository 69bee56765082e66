// Small behaviours that any page asks for with a data attribute.

document.addEventListener("submit", (event) => {
  const question = event.target.dataset.confirm;
  if (question && !window.confirm(question)) event.preventDefault();
});

document.addEventListener("click", (event) => {
  const toggle = event.target.closest("[data-toggle-all]");
  if (!toggle) return;
  const boxes = [...toggle.closest("fieldset").querySelectorAll("input[type=checkbox]")];
  const checked = !boxes.every((box) => box.checked);
  for (const box of boxes) box.checked = checked;
});

document.querySelector(".form-control.is-invalid, .form-select.is-invalid")?.focus();
