// Text in the page's language. The sentences are in a template, where translators find them.

const numbers = new Intl.NumberFormat(document.documentElement.lang || undefined);

/** A function that gives the sentence with a `data-key`, and fills in its `{names}`. */
export function sentencesIn(templateId) {
  const nodes = document.getElementById(templateId).content.children;
  const sentences = new Map(Array.from(nodes, (node) => [node.dataset.key, node.textContent]));
  return (key, values = {}) =>
    sentences.get(key).replace(/\{(\w+)\}/g, (_, name) => {
      const value = values[name];
      return typeof value === "number" ? numbers.format(value) : value;
    });
}
