// Suggestions beneath a text box, as in the ARIA combobox pattern. What is typed freely stays allowed.

const TYPING_PAUSE_MS = 120;
const MAX_SHOWN = 50;

// One list serves every box, since only one has the focus. Outside the page's flow, nothing clips it.
const list = Object.assign(document.createElement("ul"), { id: "suggestions", className: "suggestions" });
list.setAttribute("role", "listbox");
list.setAttribute("aria-label", document.querySelector("[data-suggestions]").dataset.suggestions);
list.hidden = true;
(document.querySelector("main") ?? document.body).append(list);
list.addEventListener("mousedown", (event) => event.preventDefault());

let owner = null;
addEventListener("scroll", () => owner?.place(), { capture: true, passive: true });

/** `suggest(text)` resolves to `[{name, id}]`. With `multiple`, it completes what follows the last semicolon. */
export class Combobox {
  #offered = [];
  #active = -1;
  #asked = 0;
  #timer;

  constructor(input, suggest, { multiple = false, onPick = () => {} } = {}) {
    Object.assign(this, { input, suggest, multiple, onPick });
    const roles = { role: "combobox", "aria-autocomplete": "list", "aria-expanded": "false", autocomplete: "off" };
    for (const [name, value] of Object.entries(roles)) input.setAttribute(name, value);
    input.addEventListener("input", () => {
      this.#highlight(-1);
      clearTimeout(this.#timer);
      this.#timer = setTimeout(() => this.open(), TYPING_PAUSE_MS);
    });
    input.addEventListener("keydown", (event) => this.#onKey(event));
    input.addEventListener("blur", () => this.close());
  }

  async open(text = this.#split().last) {
    const asked = ++this.#asked;
    const offered = await this.suggest(text).catch(() => []);
    if (asked !== this.#asked || document.activeElement !== this.input) return;
    // Once a name is typed out, the list would only cover what comes next.
    if (!offered.length || offered[0].name === text) return this.close();
    owner = this;
    this.#offered = offered.slice(0, MAX_SHOWN);
    list.replaceChildren(...this.#offered.map((option, position) => this.#item(option, position)));
    list.hidden = false;
    this.input.setAttribute("aria-expanded", "true");
    this.input.setAttribute("aria-controls", list.id);
    this.#highlight(-1);
    this.place();
  }

  close() {
    this.#asked++;
    clearTimeout(this.#timer);
    this.#highlight(-1);
    this.input.setAttribute("aria-expanded", "false");
    if (owner === this) [owner, list.hidden] = [null, true];
  }

  place() {
    const box = this.input.getBoundingClientRect();
    list.style.minWidth = `${Math.min(box.width, 320)}px`;
    const fitsBelow = box.bottom + list.offsetHeight <= innerHeight || box.top < list.offsetHeight;
    list.style.top = `${fitsBelow ? box.bottom : box.top - list.offsetHeight}px`;
    list.style.left = `${Math.max(0, Math.min(box.left, innerWidth - list.offsetWidth))}px`;
  }

  #split() {
    const cut = this.multiple ? this.input.value.lastIndexOf(";") + 1 : 0;
    return { before: cut ? `${this.input.value.slice(0, cut)} ` : "", last: this.input.value.slice(cut).trim() };
  }

  #item({ name, id = "" }, position) {
    const item = Object.assign(document.createElement("li"), { id: `suggestion-${position}` });
    item.setAttribute("role", "option");
    item.append(name, " ", Object.assign(document.createElement("span"), { className: "quiet", textContent: id }));
    item.addEventListener("click", () => this.#pick(position));
    return item;
  }

  #highlight(position) {
    this.#active = position;
    this.input.removeAttribute("aria-activedescendant");
    if (owner !== this) return;
    [...list.children].forEach((item, at) => item.setAttribute("aria-selected", at === position));
    if (position < 0) return;
    this.input.setAttribute("aria-activedescendant", list.children[position].id);
    list.children[position].scrollIntoView({ block: "nearest" });
  }

  #pick(position) {
    const picked = this.#offered[position];
    // Where two terms share a name, only the id tells which is meant.
    const isShared = this.#offered.some((other) => other !== picked && other.name === picked.name);
    const isFirst = this.#offered.find((other) => other.name === picked.name) === picked;
    this.input.value = this.#split().before + (isShared && !isFirst ? `${picked.name} (${picked.id})` : picked.name);
    this.close();
    this.onPick();
  }

  #onKey(event) {
    if (event.isComposing) return;
    const isOpen = owner === this;
    const count = this.#offered.length;
    if (event.key === "ArrowDown" && !isOpen) this.open();
    else if (event.key === "ArrowDown") this.#highlight((this.#active + 1) % count);
    else if (event.key === "ArrowUp" && isOpen) this.#highlight((this.#active < 1 ? count : this.#active) - 1);
    else if (event.key === "Enter" && this.#active >= 0) this.#pick(this.#active);
    else if (event.key === "Escape" && isOpen) this.close();
    else return;
    event.preventDefault();
  }
}

export function termsOf(vocabulary) {
  return async (text) => {
    if (!text) return [];
    const response = await fetch(`/api/v1/terms/?${new URLSearchParams({ vocabulary, q: text.slice(0, 200) })}`);
    return response.ok ? (await response.json()).results : [];
  };
}
