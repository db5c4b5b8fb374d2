// The box that is typed in, over its cell, with the names that match.
const OFFERED = 8;
const PAUSE = 150;
const fold = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();

export class Editor {
  td = null;
  #chosen = -1;
  #timer;

  constructor() {
    this.input = Object.assign(document.createElement("input"), { className: "grid-editor", autocomplete: "off", enterKeyHint: "next" });
    this.list = Object.assign(document.createElement("ul"), { id: "grid-offers", className: "dropdown-menu grid-offers", role: "listbox" });
    document.querySelector("main").append(this.list);
    this.input.addEventListener("input", () => this.#search());
    this.list.addEventListener("mousedown", (event) => {
      event.preventDefault();
      this.#chosen = [...this.list.children].indexOf(event.target.closest("li"));
      this.accept();
    });
    addEventListener("scroll", () => this.#place(), true);
  }

  // `offers` are texts, or the address that searches them. In a cell that `isTypedOver`, arrows move on.
  open(td, { text, label, offers, isNumber, isTypedOver }) {
    Object.assign(this, { td, offers, isTypedOver });
    Object.assign(this.input, { value: text, ariaLabel: label, role: offers ? "combobox" : null, inputMode: isNumber ? "numeric" : "" });
    this.list.ariaLabel = label;
    td.removeAttribute("contenteditable");
    td.append(this.input);
    this.input.focus();
    this.#offer([]);
    if (!isTypedOver && Array.isArray(offers)) this.#offer(offers);
  }

  // Returns what was typed.
  close() {
    const { td } = this;
    this.td = null;
    clearTimeout(this.#timer);
    this.#offer([]);
    if (document.activeElement === this.input) td.focus({ preventScroll: true });
    this.input.remove();
    return this.input.value.trim();
  }

  get isOffering() {
    return this.list.children.length > 0;
  }

  step(by) {
    const count = this.list.children.length;
    this.#choose(this.#chosen < 0 && by < 0 ? count - 1 : (this.#chosen + by + count) % count);
  }

  // Puts in the offer that was chosen, if any was.
  accept() {
    const text = this.list.children[this.#chosen]?.textContent;
    if (!text) return;
    const earlier = Array.isArray(this.offers) ? [] : this.input.value.split(";").slice(0, -1);
    this.input.value = [...earlier.map((name) => name.trim()), text].join("; ");
    this.#offer([]);
  }

  #search() {
    const { offers, td } = this;
    const typed = this.input.value;
    if (Array.isArray(offers)) return this.#offer(offers.filter((text) => fold(text).includes(fold(typed.trim()))));
    clearTimeout(this.#timer);
    this.#offer([]);
    const q = typed.split(";").at(-1).trim();
    if (!offers || !q) return;
    this.#timer = setTimeout(async () => {
      // Without offers, a name can still be typed in full.
      const found = await fetch(`${offers}?${new URLSearchParams({ q })}`).then((answer) => answer.json()).catch(() => null);
      if (found && this.td === td && this.input.value === typed) this.#offer(found.results.map(({ text }) => text));
    }, PAUSE);
  }

  #offer(texts) {
    const item = (text, at) => Object.assign(document.createElement("li"), { id: `grid-offer-${at}`, className: "dropdown-item", role: "option", textContent: text });
    this.list.replaceChildren(...texts.slice(0, OFFERED).map(item));
    this.list.classList.toggle("show", this.isOffering);
    this.input.ariaExpanded = this.offers ? String(this.isOffering) : null;
    this.input.setAttribute("aria-controls", this.list.id);
    this.#choose(-1);
    this.#place();
  }

  #choose(at) {
    this.#chosen = at;
    [...this.list.children].forEach((item, index) => (item.ariaSelected = String(index === at)));
    if (at < 0) this.input.removeAttribute("aria-activedescendant");
    else this.input.setAttribute("aria-activedescendant", this.list.children[at].id);
  }

  // The table's box would clip it. The content security policy allows a style that is set like this.
  #place() {
    if (!this.isOffering) return;
    const { left, top, bottom } = this.input.getBoundingClientRect();
    const { offsetWidth: width, offsetHeight: height } = this.list;
    this.list.style.left = `${Math.max(0, Math.min(left, document.documentElement.clientWidth - width))}px`;
    this.list.style.top = `${bottom + height > innerHeight ? top - height : bottom}px`;
  }
}
