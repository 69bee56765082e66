// A button with data-copy copies the text of the element that has that id.

const CONFIRMATION_MS = 2000;

for (const button of document.querySelectorAll("[data-copy]")) {
  const label = button.textContent;
  button.addEventListener("click", async () => {
    const source = document.getElementById(button.dataset.copy);
    try {
      await navigator.clipboard.writeText(source.textContent);
      button.textContent = button.dataset.copied;
      setTimeout(() => (button.textContent = label), CONFIRMATION_MS);
    } catch {
      getSelection().selectAllChildren(source); // a page without TLS has no clipboard
    }
  });
}
