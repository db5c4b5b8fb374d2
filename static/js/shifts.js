// The box that ticks every group. The rows are replaced by each search, so this listens on the document.
document.addEventListener("change", ({ target }) => {
  const all = target.form?.querySelector("[data-all]");
  if (!all) return;
  const boxes = [...target.form.querySelectorAll("tbody [type=checkbox]")];
  if (target === all) for (const box of boxes) box.checked = all.checked;
  all.checked = boxes.every((box) => box.checked);
  all.indeterminate = !all.checked && boxes.some((box) => box.checked);
});
