// Elements, words and numbers. Text only ever becomes a text node, so nothing in a file can become markup.

const words = JSON.parse(document.getElementById("plot-words").textContent);
const language = document.documentElement.lang || undefined;
const plain = new Intl.NumberFormat(language, { maximumFractionDigits: 4 });
const precise = new Intl.NumberFormat(language, { maximumSignificantDigits: 10, useGrouping: false });

export function say(key, values = {}) {
  return words[key].replace(/\{(\w+)\}/g, (_, name) => shown(values[name]));
}

/** A value as a table or a sentence gives it. */
export function shown(value) {
  if (typeof value !== "number") return value ?? "–";
  const isExtreme = Math.abs(value) >= 1e7 || (value !== 0 && Math.abs(value) < 1e-3);
  return isExtreme ? scientific(value, 3) : plain.format(value);
}

/** `largest` is the greatest value on the axis, so that all its ticks are written alike. */
export function tickText(value, largest) {
  return value && largest >= 1e5 ? scientific(value, 5) : precise.format(value);
}

export function scientific(value, decimals) {
  return value.toExponential(decimals).replace(/\.?0*e\+?/, "e");
}

export function rounded(value, decimals) {
  return Number(value.toFixed(decimals));
}

export function html(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

export function svg(tag, attributes = {}, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export function button(label, onClick, attributes = {}) {
  const element = html("button", { type: "button", ...attributes }, label);
  element.addEventListener("click", onClick);
  return element;
}

/** Wide tables scroll by themselves, and the keyboard must be able to reach what scrolls. */
export function scrolling(table, label) {
  return html("div", { class: "plot-table", tabindex: 0, role: "group", "aria-label": label }, table);
}

export function dataIn(element) {
  return JSON.parse(element.querySelector("script[type='application/json']").textContent);
}

/** Spreading a long array into `Math.min` would overflow the stack. */
export function extent(values) {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) {
    if (value < low) low = value;
    if (value > high) high = value;
  }
  return low > high ? [0, 1] : [low, high];
}

export function least(items, measure) {
  let [best, lowest] = [undefined, Infinity];
  for (const item of items) {
    const value = measure(item);
    if (value < lowest) [best, lowest] = [item, value];
  }
  return best;
}

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  for (const child of children.flat()) if (child) element.append(child);
  return element;
}
