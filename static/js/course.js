// The course form: patterns for the hours given, a fixed time for each block, the fields that a pattern or
// a parent makes needless, and checks while typing.
import { hoursText } from "./hours.js";

const form = document.getElementById("course");
const { lectures, blocks, code, rooms, place, shape, meeting_pattern: pattern, fixed_row: fixedRow } = form.elements;
const { part_of: parent, with_parent: secondRoom, weeks_choice: weeks } = form.elements;
const read = (id) => JSON.parse(document.getElementById(id).textContent);
const { notations, period, hourly, patterns } = read("lengths");
const patternOffers = read("offers");
const listings = form.querySelector(".listings");
const offers = form.querySelector(".patterns");
const fixedTimes = form.querySelector(".fixed-times");
const MAX_BLOCKS = 100;
const DAY = 24 * 60;
// Outlives the selects, so that a time is not lost while the blocks are retyped.
const fixed = read("fixed-values");
let unsaved = "unsaved" in form.dataset;

// NaN for text that is no length. The server judges it, and says what to write.
function minutesOf(text) {
  for (const [notation, units] of notations) {
    const found = text.trim().replace(/\s+/g, " ").toLowerCase().match(`^${notation}$`);
    if (!found) continue;
    const minutes = units.reduce((sum, unit, i) => sum + unit * found[i + 1].replace(",", "."), 0);
    return Math.abs(minutes - Math.round(minutes)) < 1e-6 ? Math.round(minutes) : NaN;
  }
  return NaN;
}

const lengths = () => blocks.value.split("+").filter((part) => part.trim()).slice(0, MAX_BLOCKS).map(minutesOf);
const total = () => lengths().reduce((sum, length) => sum + length, 0);
const written = (minutes) => (Number.isNaN(minutes) ? "?" : hoursText(minutes, hourly));
const usualSplits = () => patterns[minutesOf(lectures.value) / period] ?? [];

function showDurations() {
  const note = document.getElementById("durations");
  if (!note) return;
  const hours = lengths().map(written).join("+");
  const isNews = total() && hours !== blocks.value;
  note.textContent = isNews ? note.dataset.label.replace("{blocks}", hours) : "";
}

function markChosen() {
  showDurations();
  for (const button of offers.children) {
    const chosen = button.textContent === lengths().map(written).join("+");
    button.className = `btn btn-sm ${chosen ? "btn-primary" : "btn-light"}`;
    button.setAttribute("aria-pressed", chosen);
  }
  fixedTimes.replaceChildren(...lengths().map((length, index) => {
    const row = document.getElementById("fixed-time").content.cloneNode(true);
    const select = row.querySelector("select");
    row.querySelector("span").textContent = fixedTimes.dataset.label
      .replace("{number}", index + 1)
      .replace("{length}", written(length));
    select.value = fixed[index] ?? "";
    if (select.selectedIndex < 0) select.value = "";
    select.addEventListener("change", () => (fixed[index] = select.value));
    return row;
  }));
}

function edited() {
  unsaved = true;
  form.dispatchEvent(new Event("edited"));
}

function choose(split) {
  blocks.value = split;
  markChosen();
  edited();
}

// Tab passes them by, or a space in the next thing typed would press one. The arrows in the box reach them.
function offerPatterns() {
  offers.replaceChildren(...usualSplits().map((split) => {
    const button = Object.assign(document.createElement("button"), { type: "button", textContent: split, tabIndex: -1 });
    button.addEventListener("click", () => choose(split));
    return button;
  }));
  markChosen();
}

function showWhatApplies() {
  const times = secondRoom.checked ? "room" : pattern?.value ? "pattern" : "hours";
  const applies = {
    [times]: true,
    list: weeks.value === "list",
    place: rooms.value === "none" || place.value,
    part: parent.value || secondRoom.checked,
  };
  for (const part of form.querySelectorAll("[data-for]")) {
    part.hidden = !part.dataset.for.split(" ").some((name) => applies[name]);
  }
}

// The choice stays if it is still on offer.
function offer(select, choices) {
  const chosen = select.value;
  select.replaceChildren(...choices.map(([value, text]) => new Option(text, value, false, value === chosen)));
}

function followPattern() {
  const offered = patternOffers[pattern.value];
  if (!offered) return;
  offer(shape, offered.shapes);
  offer(fixedRow, offered.rows[shape.value]);
}

pattern?.addEventListener("change", followPattern);
shape?.addEventListener("change", followPattern);
parent.addEventListener("change", () => (secondRoom.checked &&= Boolean(parent.value)));
listings.addEventListener("input", ({ target }) => {
  if (!target.value || target.parentElement !== listings.lastElementChild) return;
  const row = target.parentElement.cloneNode(true);
  for (const input of row.children) input.value = "";
  listings.append(row);
});
form.addEventListener("change", showWhatApplies);
lectures.addEventListener("input", () => {
  if (total() !== minutesOf(lectures.value)) blocks.value = usualSplits()[0] ?? "";
  offerPatterns();
});
// Half-typed or mistyped blocks must not leave a number of their own in the hours.
let givenHours = lectures.value;
blocks.addEventListener("focus", () => (givenHours = lectures.value));
blocks.addEventListener("input", () => {
  const holds = total() && lengths().every((length) => length % period === 0 && length <= DAY);
  lectures.value = holds && total() !== minutesOf(givenHours) ? written(total()) : givenHours;
  offerPatterns();
});
blocks.addEventListener("keydown", (event) => {
  const by = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  const splits = usualSplits();
  if (!by || !splits.length) return;
  event.preventDefault();
  const at = splits.indexOf(lengths().map(written).join("+"));
  choose(splits.at(at < 0 ? Math.min(by, 0) : (at + by) % splits.length));
});
blocks.setAttribute("aria-describedby", `${blocks.getAttribute("aria-describedby") ?? ""} patterns-keys`.trim());
form.addEventListener("input", edited);
form.addEventListener("change", edited);
form.addEventListener("submit", () => (unsaved = false));
addEventListener("beforeunload", (event) => {
  if (unsaved) event.preventDefault();
});

offerPatterns();
showWhatApplies();
if (!code.value) code.focus();
