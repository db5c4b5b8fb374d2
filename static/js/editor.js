// The draft's week works as plain links and forms. This keeps the page in place, and adds dragging and arrow keys.
import { watchDrags } from "./dragging.js";

const byId = (id) => document.getElementById(id);
const chosen = () => document.querySelector(".week-block[aria-current]");
const status = byId("status");
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

// Rises with each request, so that a slow answer to an older one is dropped.
let turn = 0;
let saving = false;
// What the last edit did. The status line returns to it when no target is aimed at.
let outcome = { text: "", refused: false };

function say({ text, refused = false }) {
  status.textContent = text;
  status.classList.toggle("refused", refused);
}

// With `keepBlocks`, the blocks' elements stay, because a finger may be holding one.
async function load(url, { body, keepBlocks = false } = {}) {
  if (saving) return false;
  saving = Boolean(body);
  const mine = ++turn;
  byId("editor").setAttribute("aria-busy", "true");
  const response = await fetch(url, body && { method: "POST", body }).catch(() => null);
  const page = new DOMParser().parseFromString((await response?.text().catch(() => "")) ?? "", "text/html");
  if (mine !== turn) return false;
  saving = false;
  byId("editor").removeAttribute("aria-busy");
  if (!page.getElementById("editor")) {
    // Signed out, or what was shown is gone: that page says so itself.
    if (response && (response.redirected || !body)) location.assign(response.url);
    else say({ text: (page.getElementById("not-saved") ?? byId("offline")).textContent, refused: true });
    return false;
  }
  const parts = keepBlocks ? ".week-cell, #panel, #undo, #legend, #stepping" : "#editor";
  const { scrollLeft } = document.querySelector(".week");
  for (const part of page.querySelectorAll(parts)) byId(part.id)?.replaceWith(part);
  document.querySelector(".week").scrollLeft = scrollLeft;
  document.title = page.title;
  history.replaceState(null, "", response.url);
  const message = page.querySelector(".alert-dismissible");
  outcome = { text: message?.textContent.trim() ?? "", refused: Boolean(message?.matches(".alert-danger")) };
  say(outcome);
  prepare();
  return true;
}

// The targets are one stop for the Tab key; the arrows go between them.
function prepare() {
  const targets = [...document.querySelectorAll(".target")];
  const first = [".home .target", ".target.tone-here", "button.target", ".target"].map((kind) => document.querySelector(kind)).find(Boolean);
  for (const target of targets) target.tabIndex = target === first ? 0 : -1;
}

const timeOf = (cell) => cell.id.split("-").slice(1).map(Number);
const cellAt = (day, start) => byId(`cell-${day}-${start}`);

const targetIn = (day, start) => cellAt(day, start)?.querySelector(".target");
const targetsOf = (day) => [...document.querySelectorAll(`[id^="cell-${day}-"] .target`)];
const startOf = (target) => timeOf(target.parentElement)[1];

// The rows of a pattern leave cells with no target. Of two that are as near, the later wins.
function nearest(day, start) {
  return targetsOf(day).reverse().sort((a, b) => Math.abs(startOf(a) - start) - Math.abs(startOf(b) - start))[0];
}

function neighbour(target, [right, down]) {
  let [day, start] = timeOf(target.parentElement);
  if (down) return targetsOf(day)[targetsOf(day).indexOf(target) + down];
  while (cellAt((day += right), 0)) if (targetsOf(day).length) return nearest(day, start);
}

// The blocks that move with one, itself included.
function bundleOf(block) {
  const { bundle } = block.dataset;
  return bundle ? [...document.querySelectorAll(`[data-bundle="${bundle}"]`)] : [block];
}

// Outlines the periods that the block would take, and says what that would cost or what is in the way.
function aim(target) {
  if (target?.matches(".aimed")) return;
  for (const old of document.querySelectorAll(".aimed, .echo")) old.classList.remove("aimed", "echo");
  if (!target) return say(outcome);
  const cell = target.parentElement;
  const reach = cell.dataset.reach?.split(" ").map((meeting) => meeting.split("-").map(Number));
  for (const [day, start, length] of reach ?? [[...timeOf(cell), Number(chosen()?.dataset.length ?? 1)]]) {
    const first = targetIn(day, start);
    const last = cellAt(day, start + length - 1) ?? first;
    first.style.setProperty("--reach", `${last.getBoundingClientRect().bottom - first.getBoundingClientRect().top}px`);
    first.classList.add(first === target ? "aimed" : "echo");
  }
  byId("editor").classList.toggle("aimed-closed", target.matches(".tone-closed"));
  say({ text: target.getAttribute("aria-label") });
}

async function choose(block) {
  if (!(await load(block.href, { keepBlocks: true }))) return false;
  chosen()?.removeAttribute("aria-current");
  block.setAttribute("aria-current", "true");
  const together = bundleOf(block);
  for (const each of document.querySelectorAll(".week-block")) each.classList.toggle("with-chosen", together.includes(each));
  return true;
}

async function letGo() {
  const id = chosen()?.id;
  if (await load(byId("panel").dataset.week)) byId(id)?.focus({ preventScroll: true });
}

document.addEventListener("click", async (event) => {
  const link = event.target.closest("a.week-block, a.target, a[data-here]");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  if (link.id === "let-go") return letGo();
  if (!link.matches(".week-block")) {
    if (await load(link.href)) (byId("picks") ?? byId("suggestions"))?.focus();
  } else if (await load(link.href)) {
    const byKeyboard = event.detail === 0;
    const first = byKeyboard && document.querySelector(".target[tabindex='0']");
    (first || byId(link.id))?.focus({ preventScroll: !first });
    if (!byId("editor").matches(".editable")) byId("panel").scrollIntoView({ block: "nearest" });
  }
});

document.addEventListener("submit", async (event) => {
  const { target: form, submitter } = event;
  if (form.method !== "post" || !form.closest("#editor")) return;
  event.preventDefault();
  const body = new FormData(form);
  if (submitter?.name) body.set(submitter.name, submitter.value);
  if (!(await load(form.action, { body }))) return;
  const again = byId(submitter?.id);
  (again && !again.disabled ? again : chosen())?.focus({ preventScroll: !submitter?.matches(".suggestion") });
});

document.addEventListener("keydown", (event) => {
  if (event.target.matches("input, select, textarea") || event.defaultPrevented) return;
  if (event.key === "Escape" && chosen()) letGo();
  if (event.key === "z" && (event.ctrlKey || event.metaKey)) byId("undo-button")?.click();
  const step = ARROWS[event.key];
  if (!step || event.altKey) return;
  const first = document.querySelector(".target[tabindex='0']");
  const from = event.target.matches(".target") ? event.target : event.target === chosen() && first;
  if (!from) return;
  event.preventDefault();
  const next = neighbour(from, step) ?? from;
  first.tabIndex = -1;
  next.tabIndex = 0;
  next.focus();
});

document.addEventListener("focusin", (event) => aim(event.target.closest(".target")));
// Not pointerover, which also fires when the page changes under a still pointer and would hide the outcome.
document.addEventListener("pointermove", (event) => {
  if (event.pointerType === "mouse" && !event.buttons) aim(event.target.closest?.(".target"));
});

watchDrags({
  lift: (block) => (block === chosen() ? true : choose(block)),
  bundleOf,
  periodsDown: (block, cell) => Math.max(0, timeOf(cell)[1] - Number(block.dataset.start)),
  targetAt(cell, periodsUp) {
    const [day, under] = timeOf(cell);
    const start = Math.max(0, under - periodsUp);
    const near = document.querySelector("[data-reach]") && nearest(day, start);
    return near && Math.abs(startOf(near) - start) <= Number(chosen().dataset.length) ? near : targetIn(day, start);
  },
  aim,
  miss: () => say((outcome = { text: status.dataset.missed, refused: true })),
});
prepare();
