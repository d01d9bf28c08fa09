// Behaviour that any page can ask for with an attribute, since no script may be inline.
document.addEventListener("click", (event) => {
  if (event.target.closest("[data-print]")) window.print();
  const fold = event.target.closest("[data-unfold]");
  fold?.setAttribute("aria-expanded", fold.getAttribute("aria-expanded") !== "true");
});

// The clipboard API needs HTTPS, which a site's own network lacks. Copying a selection does not.
document.addEventListener("click", (event) => {
  const box = event.target.closest("[data-copy]")?.closest(".chat-text");
  if (!box) return;
  const text = box.querySelector("textarea");
  text.hidden = false;
  text.select();
  text.setSelectionRange(0, text.value.length);
  const said = box.querySelector("[role=status]");
  said.textContent = document.execCommand("copy") ? said.dataset.copied : said.dataset.byHand;
});

// A second click on Save, while the first is on its way, sends nothing.
document.addEventListener("submit", (event) => {
  const form = event.target;
  if (event.defaultPrevented || form.method !== "post") return;
  if (Date.now() - Number(form.dataset.sentAt || 0) < 30000 && form.dataset.sent === contents(form, event.submitter)) {
    event.preventDefault();
    return;
  }
  form.dataset.sentAt = Date.now();
  form.dataset.sent = contents(form, event.submitter);
});

window.addEventListener("pageshow", () => {
  for (const form of document.forms) delete form.dataset.sentAt;
});

function contents(form, submitter) {
  return new URLSearchParams(new FormData(form, submitter)).toString();
}

// htmx swaps nothing when a request fails, which would leave old figures looking current.
const trouble = document.getElementById("trouble");
document.addEventListener("htmx:afterRequest", ({ detail: { successful, xhr } }) => {
  const said = xhr.getResponseHeader("Content-Type")?.startsWith("text/plain") && xhr.responseText;
  trouble.textContent = successful ? "" : said || trouble.dataset.offline;
  trouble.hidden = Boolean(successful);
});

// A browser set to US English shows a date box month first, so the day is spelt out under it.
const DAY_BOXES = 'form[method="post"] :is([type="date"], [type="datetime-local"])';
const DAY_PARTS = { weekday: "short", day: "2-digit", month: "short", year: "numeric", timeZone: "UTC" };

function spellDay(box) {
  let spelt = box.nextElementSibling;
  if (!spelt?.matches(".spelt-day")) {
    spelt = Object.assign(document.createElement("div"), { className: "form-text spelt-day" });
    box.after(spelt);
  }
  const day = new Date(`${box.value.slice(0, 10)}T00:00Z`);
  const language = document.documentElement.lang.startsWith("zh") ? "zh-HK" : "en-GB";
  spelt.textContent = isNaN(day) ? "" : day.toLocaleDateString(language, DAY_PARTS).replace(",", "");
}

document.querySelectorAll(DAY_BOXES).forEach(spellDay);
document.addEventListener("input", ({ target }) => target.matches(DAY_BOXES) && spellDay(target));

document.querySelector("main .is-invalid")?.focus();

// A table written by hand becomes short labelled lines on a phone, as the lists do.
for (const table of document.querySelectorAll("table[data-phone-list]")) {
  const headings = [...table.tHead.rows[0].cells].map((cell) => cell.textContent.trim());
  for (const cell of table.querySelectorAll("tbody td")) {
    cell.dataset.phone = cell.cellIndex ? "fact" : "head";
    if (cell.cellIndex && headings[cell.cellIndex]) cell.dataset.label = headings[cell.cellIndex];
  }
  table.classList.add("phone-list");
}
