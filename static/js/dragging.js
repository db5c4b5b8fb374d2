// Dragging a block by mouse, pen or finger. Dropping it clicks the target that it is over.
const SLACK = 6;
// A finger that moves sooner than this is scrolling the page.
const HOLD = 300;
const EDGE = 70;
// This near its side, a week that is wider than the page scrolls.
const SIDE = 30;
const SCROLL_STEP = 8;

// `lift(block)` promises its targets, and `bundleOf(block)` is all that move with it. A cell is
// `periodsDown(block, cell)` from a block's first; `targetAt(cell, n)` is the target n periods above a cell.
// `miss()` answers a drop on a cell that has no target.
export function watchDrags({ lift, bundleOf, periodsDown, targetAt, aim, miss }) {
  let drag = null;
  let dropped = false;

  const cellUnder = (x, y) => document.elementsFromPoint(x, y).find((found) => found.matches(".week-cell"));

  function targetUnder({ x, y, periodsUp }) {
    const cell = cellUnder(x, y);
    return cell && targetAt(cell, periodsUp);
  }

  function begin() {
    const mine = drag;
    for (const block of mine.blocks) block.classList.add("dragged");
    mine.lifted = Promise.resolve(lift(mine.block)).then((ready) => (mine.ready = ready));
    const week = document.querySelector(".week");
    // A carried block would widen the week, so its end is measured first.
    const [fromLeft, mostLeft] = [week.scrollLeft, week.scrollWidth - week.clientWidth];
    (function follow() {
      if (drag !== mine) return;
      if (mine.moved && mine.y < EDGE) scrollBy({ top: -SCROLL_STEP, behavior: "instant" });
      if (mine.moved && mine.y > innerHeight - EDGE) scrollBy({ top: SCROLL_STEP, behavior: "instant" });
      const { left, right } = week.getBoundingClientRect();
      const sideways = mine.moved ? (mine.x > right - SIDE) - (mine.x < left + SIDE) : 0;
      if (sideways) week.scrollLeft = Math.min(mostLeft, week.scrollLeft + sideways * SCROLL_STEP);
      const x = mine.x + scrollX - mine.fromX + (week.contains(mine.block) ? week.scrollLeft - fromLeft : 0);
      for (const block of mine.blocks) block.style.translate = `${x}px ${mine.y + scrollY - mine.fromY}px`;
      if (mine.ready) aim(targetUnder(mine));
      requestAnimationFrame(follow);
    })();
  }

  function end() {
    const ended = drag;
    drag = null;
    if (!ended) return null;
    clearTimeout(ended.timer);
    for (const block of ended.blocks) {
      block.classList.remove("dragged");
      block.style.translate = "";
    }
    return ended.lifted ? ended : null;
  }

  document.addEventListener("pointerdown", (event) => {
    dropped = false;
    const block = event.target.closest(".editable a.week-block");
    if (!block || event.button || !event.isPrimary) return;
    const { clientX: x, clientY: y, pageX: fromX, pageY: fromY } = event;
    // A long block held by its last period must not land with its first one under the pointer.
    const held = cellUnder(x, y);
    drag = { block, blocks: bundleOf(block), x, y, fromX, fromY, periodsUp: held ? periodsDown(block, held) : 0 };
    if (event.pointerType === "touch" && !block.matches("[aria-current], .with-chosen")) drag.timer = setTimeout(begin, HOLD);
  });

  document.addEventListener("pointermove", (event) => {
    if (!drag || !event.isPrimary) return;
    Object.assign(drag, { x: event.clientX, y: event.clientY });
    drag.moved ||= Math.hypot(event.pageX - drag.fromX, event.pageY - drag.fromY) > SLACK;
    if (drag.lifted || !drag.moved) return;
    if (drag.timer) end();
    else begin();
  });

  document.addEventListener("pointerup", async (event) => {
    const ended = event.isPrimary && end();
    if (!ended) return;
    dropped = true;
    if (!(await ended.lifted) || !ended.moved) return;
    const target = targetUnder(ended);
    if (target) target.click();
    else if (cellUnder(ended.x, ended.y)) miss();
  });

  document.addEventListener("pointercancel", end);
  document.addEventListener("keydown", (event) => {
    dropped = false;
    if (event.key !== "Escape" || !end()) return;
    event.preventDefault();
    dropped = true;
    aim(null);
  }, true);
  // The browser follows a drop with a click on the block, a long press with a menu, and a finger with a scroll.
  document.addEventListener("click", (event) => {
    if (!dropped || !event.isTrusted) return;
    event.preventDefault();
    event.stopPropagation();
  }, true);
  document.addEventListener("contextmenu", (event) => drag && event.preventDefault());
  document.addEventListener("touchmove", (event) => drag?.lifted && event.preventDefault(), { passive: false });
}
