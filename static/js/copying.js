// A button with data-copy copies the text of the element, or the value of the input, that has that id.

const CONFIRMATION_MS = 2000;

for (const button of document.querySelectorAll("[data-copy]")) {
  const label = button.textContent;
  button.addEventListener("click", async () => {
    const source = document.getElementById(button.dataset.copy);
    try {
      await navigator.clipboard.writeText(source.value ?? source.textContent);
      button.textContent = button.dataset.copied;
      setTimeout(() => (button.textContent = label), CONFIRMATION_MS);
    } catch {
      // A page without TLS has no clipboard.
      if (source.select) source.select();
      else getSelection().selectAllChildren(source);
    }
  });
}
