// Copying a link. It is selected too, since a site on plain http has no clipboard.
document.addEventListener("click", async (event) => {
  const button = event.target.closest("[data-copied]");
  if (!button) return;
  const field = button.previousElementSibling;
  field.select();
  const copied = await navigator.clipboard?.writeText(field.value).then(() => true, () => false);
  if (copied) button.textContent = button.dataset.copied;
});

// A coordinator's faculties mean nothing for the other roles.
const role = document.querySelector("form[method=post] select[name=role]");
const faculties = document.querySelector("select[name=faculties]")?.closest(".mb-3");
if (role && faculties) {
  const follow = () => (faculties.hidden = role.value !== "coordinator");
  role.addEventListener("change", follow);
  follow();
}

// The consequences are those of the option that was sent. For another, the button first shows its own.
const agree = document.querySelector("#consequences [data-other]");
const confirmation = agree?.textContent;
agree?.parentElement.addEventListener("change", ({ target, currentTarget }) => {
  currentTarget.querySelector("ul").classList.toggle("invisible", !target.defaultChecked);
  agree.textContent = target.defaultChecked ? confirmation : agree.dataset.other;
});

// A pattern's list ends in one blank row. This gives more without saving first.
const another = document.querySelector("[data-another-row]");
if (another) {
  another.hidden = false;
  another.addEventListener("click", () => {
    const row = another.previousElementSibling.cloneNode(true);
    const next = (text) => text.replace(/\d+/, (number) => Number(number) + 1);
    row.ariaLabel = next(row.ariaLabel);
    row.firstElementChild.textContent = next(row.firstElementChild.textContent);
    for (const input of row.querySelectorAll("input")) {
      input.name = next(input.name);
      if (input.type === "checkbox") input.checked = false;
      else input.value = "";
    }
    for (const fault of row.querySelectorAll(".invalid-feedback")) fault.remove();
    another.before(row);
    row.querySelector("input").focus();
  });
}
