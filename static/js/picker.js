// Turns the hidden select of templates/parts/picker.html into an ARIA combobox. The select keeps the value.
const NEW = "new:";
// In its place for text that was added although the list showed what it looks like.
const OTHER = "other:";
const TYPING_PAUSE = 120;

function element(tag, properties = {}, attributes = {}) {
  const made = Object.assign(document.createElement(tag), properties);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  return made;
}

const fill = (template, text) => template.replace("{text}", () => text);

// A chip that appears between the press and the release would move a button from under the pointer.
let released = Promise.resolve();
document.addEventListener("mousedown", () => {
  released = new Promise((resolve) => {
    const done = new AbortController();
    for (const name of ["mouseup", "dragend", "contextmenu", "keydown"]) {
      const release = () => setTimeout(resolve) && done.abort();
      addEventListener(name, release, { capture: true, signal: done.signal });
    }
  });
}, true);

// For each box, what takes the row that its text names.
const settlers = new WeakMap();

// Save waits for the answers to what was just typed. Enter in another box arrives here as a click too.
let resent = false;
document.addEventListener("click", async (event) => {
  const button = event.target.closest("button, input");
  if (resent || button?.type !== "submit" || !button.form) return;
  const typed = [...button.form.elements].filter((input) => settlers.has(input) && input.value.trim());
  if (!typed.length) return;
  event.preventDefault();
  event.stopPropagation();
  await Promise.all(typed.map((input) => settlers.get(input)()));
  resent = true;
  button.click();
  resent = false;
}, true);

function enhance(root) {
  const words = root.dataset;
  const select = root.querySelector("select");
  const id = select.id;
  select.removeAttribute("id");
  const input = element("input", { id, type: "text", autocomplete: "off", disabled: select.disabled }, {
    role: "combobox", "aria-autocomplete": "list", "aria-expanded": "false", "aria-controls": `${id}-list`,
  });
  for (const name of ["aria-describedby", "aria-invalid", "aria-label"]) {
    if (select.hasAttribute(name)) input.setAttribute(name, select.getAttribute(name));
  }
  const box = element("div", { className: "picker-box form-control" });
  box.classList.toggle("is-invalid", select.classList.contains("is-invalid"));
  const list = element("div", { id: `${id}-list` }, { role: "listbox", "aria-label": words.list });
  const hint = element("p", { className: "picker-hint" });
  const menu = element("div", { className: "picker-menu", hidden: true });
  const status = element("span", { className: "visually-hidden" }, { role: "status" });
  box.append(input);
  menu.append(list, hint);
  root.append(box, menu, element("div", { className: "picker-unchosen", textContent: words.unchosen }), status);

  let offered = [];
  let active = -1;
  let timer;
  // Rises with each keystroke, so that a slow answer to older text is dropped.
  let turn = 0;
  let shownFor = null;
  let shownMatch = null;
  let guessed = false;
  let arrowed = false;

  function drawChips() {
    for (const chip of box.querySelectorAll(".picker-chip")) chip.remove();
    for (const option of select.options) {
      const chip = element("span", { className: "picker-chip", textContent: option.text });
      if (option.value.startsWith(NEW) || option.value.startsWith(OTHER)) {
        chip.append(element("span", { className: "badge text-bg-light", textContent: words.new }));
      }
      // Tab passes it by, or a space in the name typed next would press it. The arrows reach it.
      const remove = element("button", { type: "button", textContent: "×", disabled: select.disabled, tabIndex: -1 }, {
        "aria-label": fill(words.remove, option.text),
      });
      remove.addEventListener("click", (event) => {
        event.stopPropagation();
        option.remove();
        changed();
        input.focus();
      });
      chip.append(remove);
      input.before(chip);
    }
    input.placeholder = select.length ? "" : words.placeholder;
  }

  function changed() {
    drawChips();
    select.dispatchEvent(new Event("change", { bubbles: true }));
  }

  function activate(index) {
    active = index;
    [...list.children].forEach((option, i) => option.setAttribute("aria-selected", i === index));
    if (index < 0) return input.removeAttribute("aria-activedescendant");
    input.setAttribute("aria-activedescendant", list.children[index].id);
    list.children[index].scrollIntoView({ block: "nearest" });
  }

  function close() {
    turn += 1;
    clearTimeout(timer);
    menu.hidden = true;
    shownFor = null;
    arrowed = false;
    input.setAttribute("aria-expanded", "false");
    activate(-1);
  }

  // Text that was typed but not chosen looks entered, so it stops the form rather than being dropped.
  const guard = () => input.setCustomValidity(input.value.trim() ? words.unchosen : "");

  function choose({ id: value, text }) {
    if (!select.multiple) select.replaceChildren();
    if (![...select.options].some((option) => option.value === String(value))) {
      select.add(new Option(text, value, true, true));
    }
    input.value = "";
    guard();
    close();
    changed();
    status.textContent = fill(words.chosen, text);
  }

  function ask(text) {
    const url = new URL(words.url, location.href);
    url.searchParams.set("q", text);
    return fetch(url).then((response) => response.json()).catch(() => null);
  }

  const onlyMatch = (answer) => answer?.meant?.length === 1 && answer.results.find(({ id }) => id === answer.meant[0]);

  // Leaving the box takes the one row that the text names in full, but never a guess or a new row.
  async function settle() {
    const text = input.value.trim();
    if (!text) return;
    const match = shownFor === text ? shownMatch : onlyMatch(await ask(text));
    await released;
    if (match && input.value.trim() === text) choose(match);
  }

  // The next name was begun before the answer to the one that was entered.
  function chooseFromStart(typed, match) {
    if (!match || !input.value.startsWith(typed)) return;
    const rest = input.value.slice(typed.length);
    choose(match);
    input.value = rest;
    guard();
    if (document.activeElement === input) search();
    else settle();
  }

  async function search() {
    clearTimeout(timer);
    const mine = ++turn;
    const text = input.value.trim();
    const answer = await ask(text);
    if (mine !== turn) return answer;
    const chosen = new Set([...select.options].map((option) => option.value));
    offered = answer ? [...answer.results] : [];
    // The server refuses a second one that looks like the first, unless it is typed again after that.
    const warned = answer?.near || root.querySelector(".is-invalid");
    const mayAdd = answer && words.create && text && !answer.exact;
    if (mayAdd) offered.push({ id: (warned ? OTHER : NEW) + text, text, isNew: true });
    offered = offered.filter((choice) => !chosen.has(String(choice.id)));
    list.replaceChildren(...offered.map((choice, i) => {
      const option = element("div", {
        id: `${id}-option-${i}`,
        className: choice.isNew ? "picker-create" : "",
        textContent: choice.isNew ? fill(words.create, choice.text) : choice.text,
      }, { role: "option" });
      option.addEventListener("click", () => choose(choice));
      return option;
    }));
    list.hidden = !offered.length;
    if (!answer) hint.textContent = words.failed;
    else if (mayAdd && answer.near) hint.textContent = words.near;
    else if (answer.more) hint.textContent = words.more;
    else hint.textContent = offered.length ? "" : words.nothing;
    status.textContent = hint.textContent;
    menu.hidden = false;
    shownFor = text;
    shownMatch = onlyMatch(answer);
    guessed = (answer?.near && !answer.exact) || answer?.meant?.length > 1;
    arrowed = false;
    input.setAttribute("aria-expanded", "true");
    // With its near match chosen already, Enter must not add the twin.
    activate(text && offered.length && !(answer.near && offered[0].isNew) ? 0 : -1);
    return answer;
  }

  input.addEventListener("input", (event) => {
    // What is typed here is a search, not a change of the form.
    event.stopPropagation();
    guard();
    turn += 1;
    clearTimeout(timer);
    timer = setTimeout(search, TYPING_PAUSE);
  });
  input.addEventListener("change", (event) => event.stopPropagation());
  input.addEventListener("keydown", async (event) => {
    const text = input.value.trim();
    if (event.key === "ArrowDown" || event.key === "ArrowUp") {
      event.preventDefault();
      if (menu.hidden) return search();
      const next = event.key === "ArrowDown" ? active + 1 : Math.max(active, 0) - 1;
      if (offered.length) activate((next + offered.length) % offered.length);
      arrowed = active >= 0;
    } else if (event.key === "Tab" && arrowed && shownFor === text) {
      choose(offered[active]);
    } else if (event.key === "Enter" && (text || !menu.hidden)) {
      event.preventDefault();
      // A quick typist is ahead of the list. They get the best match, but never a new row or a guess unseen.
      const ahead = shownFor !== text;
      const typed = input.value;
      const answer = ahead && (await search());
      if (input.value !== typed) return chooseFromStart(typed, onlyMatch(answer));
      if (shownFor === text && shownMatch && !arrowed) choose(shownMatch);
      else if (active >= 0 && !(ahead && (guessed || offered[active].isNew))) choose(offered[active]);
    } else if (event.key === "Escape") {
      close();
    } else if (event.key === "Backspace" && !input.value && select.length && !event.repeat) {
      select.remove(select.length - 1);
      changed();
    }
  });
  input.addEventListener("blur", () => {
    // It is still the active element when only the window has lost the focus.
    if (document.activeElement !== input) settle();
    close();
  });
  box.addEventListener("keydown", ({ key, target }) => {
    const by = { ArrowLeft: -1, ArrowRight: 1 }[key];
    const stops = [...box.querySelectorAll("button"), input];
    if (by && !(target === input && input.value)) stops[stops.indexOf(target) + by]?.focus();
  });
  settlers.set(input, settle);
  input.addEventListener("focus", () => input.value.trim() && search());
  menu.addEventListener("mousedown", (event) => event.preventDefault());
  box.addEventListener("click", () => {
    if (input.matches(":disabled")) return;
    input.focus();
    search();
  });
  drawChips();
}

function enhanceAll() {
  for (const root of document.querySelectorAll(".picker")) {
    if (!root.querySelector(".picker-box")) enhance(root);
  }
}

enhanceAll();
document.addEventListener("htmx:afterSettle", enhanceAll);
