// The pour's form: adds sample rows, and asks the server for the samples needed and the next marks as it is typed.
(() => {
  const form = document.getElementById("pour-form");
  if (!form) return;
  const part = (id) => document.getElementById(id);
  const total = form.elements["samples-TOTAL_FORMS"];
  const most = Number(form.elements["samples-MAX_NUM_FORMS"].value);
  let shortBy = 0, asked = 0, timer, placeChosen = Boolean(form.elements.floor?.value);

  async function preview() {
    const turn = ++asked;
    let answer;
    try {
      const response = await fetch(form.dataset.preview, { method: "POST", body: new URLSearchParams(new FormData(form)), redirect: "error" });
      answer = await response.json();
    } catch {
      return; // Saving needs none of this: the server gives the marks then.
    }
    if (turn !== asked) return;
    shortBy = answer.short_by;
    part("sampling").textContent = answer.sampling;
    part("usual").textContent = answer.usual ?? "";
    part("short").hidden = !shortBy;
    part("add-needed").hidden = shortBy < 2;
    Object.assign(part("grade"), { hidden: !answer.grade, textContent: answer.grade ?? "" });
    // The place follows the words until a person chooses one.
    for (const [name, key] of Object.entries((!placeChosen && answer.place) || {})) {
      if (form.elements[name]) form.elements[name].value = key;
    }
    const stop = part("stop"), banner = stop.querySelector(".alert");
    banner.textContent = answer.stop;
    banner.hidden = !answer.stop;
    stop.hidden = !answer.stop && !form.elements.stop_reason.value;
    for (const [prefix, row] of Object.entries(answer.rows)) {
      form.elements[`${prefix}-number`].placeholder = row.number;
      form.elements[`${prefix}-mark`].placeholder = form.elements[`${prefix}-suggested`].value = row.marks;
    }
  }

  function addSamples(howMany) {
    const first = Number(total.value);
    const room = most - form.querySelectorAll(".sample-row:not([hidden])").length;
    for (let n = 0; n < Math.min(howMany, room); n++) {
      part("samples").insertAdjacentHTML("beforeend", part("new-sample").innerHTML.replaceAll("__prefix__", total.value++));
    }
    form.elements[`samples-${first}-taken_at`]?.focus();
    preview();
  }

  part("add-sample").addEventListener("click", () => addSamples(1));
  part("add-needed").addEventListener("click", () => addSamples(shortBy));
  part("samples").addEventListener("click", (event) => {
    const row = event.target.closest("[data-remove]")?.closest(".sample-row");
    if (!row) return;
    row.hidden = true;
    form.elements[`${row.dataset.prefix}-DELETE`].value = "on";
    part("add-sample").focus();
    preview();
  });
  form.addEventListener("input", (event) => {
    placeChosen ||= ["floor", "zone"].includes(event.target.name);
    clearTimeout(timer);
    timer = setTimeout(preview, 200);
  });
  if (!form.querySelector(".is-invalid")) form.elements.mix.focus();
  preview();
})();
