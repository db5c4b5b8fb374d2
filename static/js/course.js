// The course form: patterns for the hours given, a fixed time for each block, the fields that a pattern or
// a parent makes needless, and checks while typing.
const form = document.getElementById("course");
const { lectures, blocks, code, rooms, place, shape, meeting_pattern: pattern, fixed_row: fixedRow } = form.elements;
const { part_of: parent, with_parent: secondRoom, weeks_choice: weeks } = form.elements;
const read = (id) => JSON.parse(document.getElementById(id).textContent);
const patterns = read("patterns");
const patternOffers = read("offers");
const listings = form.querySelector(".listings");
const offers = form.querySelector(".patterns");
const fixedTimes = form.querySelector(".fixed-times");
const MAX_BLOCKS = 100;
// Outlives the selects, so that a time is not lost while the blocks are retyped.
const fixed = read("fixed-values");
let unsaved = "unsaved" in form.dataset;

const lengths = () => (blocks.value.match(/\d+/g) ?? []).slice(0, MAX_BLOCKS).map(Number);
const total = () => lengths().reduce((sum, length) => sum + length, 0);

function showDurations() {
  const note = document.getElementById("durations");
  if (!note) return;
  const clock = (minutes) => `${Math.floor(minutes / 60)}:${String(minutes % 60).padStart(2, "0")}`;
  const hours = lengths().map((length) => clock(length * note.dataset.minutes)).join(" + ");
  note.textContent = hours && note.dataset.label.replace("{blocks}", hours);
}

function markChosen() {
  showDurations();
  for (const button of offers.children) {
    const chosen = button.textContent === lengths().join("+");
    button.className = `btn btn-sm ${chosen ? "btn-primary" : "btn-light"}`;
    button.setAttribute("aria-pressed", chosen);
  }
  fixedTimes.replaceChildren(...lengths().map((length, index) => {
    const row = document.getElementById("fixed-time").content.cloneNode(true);
    const select = row.querySelector("select");
    row.querySelector("span").textContent = fixedTimes.dataset.label
      .replace("{number}", index + 1)
      .replace("{length}", length);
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

function offerPatterns() {
  offers.replaceChildren(...(patterns[Number(lectures.value)] ?? []).map((split) => {
    const button = Object.assign(document.createElement("button"), { type: "button", textContent: split });
    button.addEventListener("click", () => {
      blocks.value = split;
      markChosen();
      edited();
    });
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
  // A browser would refuse to send the form over a hidden number that is out of range.
  lectures.disabled = times !== "hours";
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
  if (total() !== Number(lectures.value)) blocks.value = patterns[Number(lectures.value)]?.[0] ?? "";
  offerPatterns();
});
blocks.addEventListener("input", () => {
  if (total()) lectures.value = total();
  offerPatterns();
});
form.addEventListener("input", edited);
form.addEventListener("change", edited);
form.addEventListener("submit", () => (unsaved = false));
addEventListener("beforeunload", (event) => {
  if (unsaved) event.preventDefault();
});

offerPatterns();
showWhatApplies();
if (!code.value) code.focus();
