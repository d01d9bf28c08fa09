// A logger file's upload and preview.
const progress = document.querySelector("[data-progress]");
progress?.closest("form").addEventListener("submit", () => (progress.hidden = false));
window.addEventListener("pageshow", () => progress && (progress.hidden = true));

// Only a new sensor needs a name.
for (const tie of document.querySelectorAll("[data-tie]")) {
  const choice = tie.querySelector("select");
  const show = () => (tie.querySelector("[data-new-name]").hidden = !["new", "ambient"].includes(choice.value));
  choice.addEventListener("change", show);
  show();
}
