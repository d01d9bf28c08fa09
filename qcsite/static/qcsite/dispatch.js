// Site-cured cubes stay beside their pour, so they are ticked only one by one.
function tick(within, checked) {
  for (const box of within.querySelectorAll("[type=checkbox]:not([data-site-cured])")) box.checked = checked;
}

document.addEventListener("click", ({ target }) => {
  if (target.matches("[data-tick-pour]")) tick(target.closest("fieldset"), target.checked);
  if (target.matches("[data-tick-all]")) tick(target.form, true);
});
