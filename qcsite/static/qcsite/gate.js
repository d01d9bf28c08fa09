// The gate's form. It warns from the order that the page came with, so it needs no signal; the server checks again.
(() => {
  const part = (id) => document.getElementById(id);
  const form = part("truck"), boxes = form.elements, url = form.dataset.save;
  const order = JSON.parse(part("order").textContent);
  const TIMES = ["batched_at", "arrived_at", "began_at", "ended_at"], FIGURES = ["volume", "slump", "temperature", "water", "grade"];
  const FIELDS = ["ticket", "truck", "mix", "mix_code", "day", "reason", ...FIGURES, ...TIMES];
  const DAY = 1440, MINUTE_MS = 60000, HONG_KONG_MINUTES = 480, STILL_THERE_MINUTES = 360, PHOTO_PIXELS = 2000;
  const draftKey = `${outbox.box.dataset.store}draft-${url}`;
  let pour = JSON.parse(part("state").textContent), ahead = 0, key = newKey(), photo = null, answers = 0, tapped = false;

  function newKey() {
    return [...crypto.getRandomValues(new Uint8Array(16))].map((byte) => byte.toString(16).padStart(2, "0")).join("");
  }

  const say = (name, values = {}) => order.words[name].replace(/%\((\w+)\)s/g, (_, one) => values[one]);
  const typed = () => Object.fromEntries(FIELDS.map((name) => [name, boxes[name].value.trim()]));
  const figure = (text) => (text ? Number(text.normalize("NFKC")) : null);
  const label = (name) => (name === "mix" ? form.querySelector("legend") : boxes[name].labels[0]).textContent;
  const waiting = (step) => outbox.all().filter((entry) => entry.url === url && entry.step === step);
  const truckOf = (ticket, own) => ({ key: own, ticket, url, pour: form.dataset.pour, page: location.pathname });

  // Times are minutes of the Hong Kong day by the server's clock, whatever the phone's own says.
  const sinceEpoch = () => Math.floor((Date.now() + ahead) / MINUTE_MS + HONG_KONG_MINUTES);
  const now = () => sinceEpoch() % DAY;
  const minutes = (text) => Number(text.slice(0, 2)) * 60 + Number(text.slice(3, 5));
  const clock = (minute) => new Date((minute + DAY) * MINUTE_MS).toISOString().slice(11, 16);
  const between = (from, to) => (to - from + DAY) % DAY;

  function ticketMix(values) {
    const chosen = form.querySelector("[name=mix]:checked");
    if (chosen?.dataset.code) return { code: chosen.dataset.code, grade: Number(chosen.dataset.grade) };
    return chosen && values.mix_code && values.grade ? { code: values.mix_code, grade: figure(values.grade) } : null;
  }

  const isOrdered = (mix) => mix.code.toUpperCase() === order.mix.code.toUpperCase() && mix.grade === order.mix.grade;

  // What would need a reason, with the discharge taken to last until `until`.
  function faults(values, until) {
    const found = [], mix = ticketMix(values), [slump, temperature, water] = [values.slump, values.temperature, values.water].map(figure);
    if (mix && mix.grade < order.needed) found.push(say("wrongGrade", { grade: mix.grade, needed: order.needed }));
    if (mix && !isOrdered(mix)) found.push(say("otherMix", { mix: `${mix.code} (C${mix.grade})`, ordered: `${order.mix.code} (C${order.mix.grade})` }));
    const [least, most] = order.slumps ?? [];
    if (slump !== null && (slump < least || slump > most)) found.push(say("slumpOut", { slump, least, most }));
    if (!order.slumps && slump > order.cone) found.push(say("noSlump", { slump }));
    if (temperature > order.warmest) found.push(say("tooWarm", { temperature, warmest: order.warmest }));
    const taken = values.batched_at && until !== null ? between(minutes(values.batched_at), until) : 0;
    if (order.minutes && taken > order.minutes && taken < DAY / 2) found.push(say("tooLate", { minutes: taken, limit: order.minutes }));
    if (water > 0) found.push(say("waterAdded", { water }));
    return found;
  }

  function lastSeen(values) {
    const last = values.ended_at || values.began_at || values.arrived_at;
    return last ? minutes(last) : null;
  }

  // With the trucks that wait on this phone.
  function soFar() {
    const trucks = waiting("truck").filter((entry) => !(entry.key in pour.tickets) && entry.key !== key);
    const placed = trucks.filter((entry) => !entry.fields.rejected);
    const samples = waiting("sample").filter((entry) => !pour.sampled.includes(entry.key) && entry.key !== key).length;
    return {
      volume: placed.reduce((sum, entry) => sum + figure(entry.fields.volume), pour.volume),
      batches: pour.batches + placed.length,
      taken: pour.taken + samples,
      labels: pour.labels[samples],
      tickets: [...Object.values(pour.tickets), ...trucks.map((entry) => entry.ticket.toUpperCase())],
    };
  }

  function check() {
    const values = typed(), before = soFar(), mix = ticketMix(values), seen = lastSeen(values);
    // The clock runs on for a truck that is still here.
    const isHere = order.live && !values.ended_at && (seen === null || between(seen, now()) < STILL_THERE_MINUTES);
    const lines = faults(values, isHere ? now() : seen).map((line) => ["danger", line]);
    if (before.tickets.includes(values.ticket.toUpperCase())) lines.push(["warning", say("repeated", values)]);
    if (order.minutes && values.arrived_at && !values.batched_at) lines.push(["warning", say("noBatching")]);
    if (part("warnings").dataset.shown !== String(lines)) {
      part("warnings").dataset.shown = lines;
      part("warnings").replaceChildren(...lines.map(([tone, textContent]) => Object.assign(document.createElement("div"), { className: `alert alert-${tone}`, textContent })));
    }
    const volume = Math.round((before.volume + (figure(values.volume) || 0)) * 100) / 100;
    const due = Math.ceil(Math.max(volume, before.batches + 1) / order.rate) > before.taken;
    part("sample").hidden = Boolean(mix) && !isOrdered(mix);
    part("sample").classList.toggle("due", due);
    part("due").hidden = !due;
    part("labels").textContent = boxes.sample.checked && before.labels ? say("useLabels", { marks: before.labels }) : "";
    part("not-listed").hidden = values.mix !== part("mix-other").value;
    if (values.reason || faults(values, seen).length) part("reason").hidden = false;
    part("needs-you").hidden = outbox.all().every((entry) => entry.state === "waiting");
    if (!part("needs-you").hidden) part("kept").hidden = true;
    for (const button of part("trucks").querySelectorAll("[data-step]")) {
      button.hidden = waiting(button.dataset.step).some((entry) => entry.key === button.closest("li").dataset.key);
    }
  }

  function edited() {
    outbox.stored((store) => store.setItem(draftKey, JSON.stringify({ key, values: typed(), sample: boxes.sample.checked })));
    part("kept").hidden = part("lacking").hidden = true;
    check();
  }

  function fill(values, sample = false) {
    form.reset();
    for (const name of FIELDS) boxes[name].value = values[name] ?? "";
    boxes.sample.checked = sample;
    tapped = false;
    part("more").open = Boolean(values.water);
    part("reason").hidden = part("lacking").hidden = true;
    check();
  }

  function clear(volume = waiting("truck").at(-1)?.fields.volume ?? pour.usualVolume) {
    outbox.stored((store) => store.removeItem(draftKey));
    [key, photo] = [newKey(), null];
    fill({ volume });
  }

  // The words, and the box to go to, for what the server would be sure to refuse.
  function lacking(values, rejected) {
    const needed = ["ticket", "mix", ...(part("not-listed").hidden ? [] : ["mix_code", "grade"]), "volume", "arrived_at"];
    const missing = needed.filter((name) => !values[name]);
    if (missing.length) return [say("missing", { fields: missing.map(label).join(", ") }), missing[0]];
    const isOdd = (name, value) => Number.isNaN(value) || (name === "volume" && !(value > 0 && value <= order.largestLoad));
    const odd = FIGURES.filter((name) => isOdd(name, figure(values[name])));
    if (odd.length) return [say("notFigure", { fields: odd.map(label).join(", ") }), odd[0]];
    const given = TIMES.filter((name) => values[name]);
    const early = given.find((name, n) => n && between(minutes(values[given[n - 1]]), minutes(values[name])) >= DAY / 2);
    if (early) return [say("outOfOrder"), early];
    const out = faults(values, lastSeen(values));
    if (!values.reason && rejected && !out.length) return [say("whyRejected"), "reason"];
    if (!values.reason && !rejected && out.length) return [say("whyPlaced"), "reason"];
    return [];
  }

  function complain(words) {
    Object.assign(part("lacking"), { hidden: false, textContent: words });
  }

  function save(rejected) {
    const values = typed(), [words, name] = lacking(values, rejected);
    if (words) {
      complain(words);
      if (name === "reason") part("reason").hidden = false;
      if (name === "water") part("more").open = true;
      return (name === "mix" ? boxes.mix[0] : boxes[name]).focus();
    }
    const truck = truckOf(values.ticket, key), sample = boxes.sample.checked && !part("sample").hidden && !rejected;
    outbox.add(truck, "truck", { ...values, rejected: rejected ? "on" : "" });
    if (sample) outbox.add(truck, "sample");
    else waiting("sample").filter((entry) => entry.key === key).forEach(outbox.withdraw);
    photo?.then((picture) => outbox.add(truck, "photo", {}, picture));
    clear(values.volume);
    Object.assign(part("kept"), { hidden: false, textContent: say("kept", values) });
    part("kept").scrollIntoView({ block: "center" });
  }

  // A phone's own photo is several megabytes, and a ticket is readable at a tenth of that.
  async function smaller(file) {
    try {
      const picture = await createImageBitmap(file), scale = PHOTO_PIXELS / Math.max(picture.width, picture.height);
      if (scale >= 1) return file;
      const canvas = Object.assign(document.createElement("canvas"), { width: picture.width * scale, height: picture.height * scale });
      canvas.getContext("2d").drawImage(picture, 0, 0, canvas.width, canvas.height);
      return (await new Promise((resolve) => canvas.toBlob(resolve, "image/jpeg", 0.8))) ?? file;
    } catch {
      return file;
    }
  }

  function take(answer) {
    answers += 1;
    [pour, ahead] = [answer.pour, answer.now - Date.now()];
    part("trucks").innerHTML = answer.html; // The server's own page, with everyone's text escaped.
    check();
  }

  form.addEventListener("submit", (event) => event.preventDefault());
  form.addEventListener("input", edited);
  part("photo").addEventListener("change", ({ target }) => (photo = target.files[0] ? smaller(target.files[0]) : null));
  part("clear").addEventListener("click", () => clear());
  form.addEventListener("click", ({ target: { dataset } }) => {
    if (dataset.outcome) save(dataset.outcome === "rejected");
    if (!dataset.time) return;
    const box = boxes[dataset.time], wasEmpty = !box.value;
    box.value = clock(dataset.stepBack ? (box.value ? minutes(box.value) : now()) - Number(dataset.stepBack) : now());
    if (box === boxes.arrived_at && (tapped || !dataset.stepBack || wasEmpty)) {
      // A tap is about the present, which settles the day of a pour that runs on past midnight.
      boxes.day.value = new Date((sinceEpoch() - between(minutes(box.value), now())) * MINUTE_MS).toISOString().slice(0, 10);
      tapped = true;
    }
    edited();
  });
  boxes.arrived_at.addEventListener("input", () => {
    if (tapped) [boxes.day.value, tapped] = ["", false];
  });

  const addStep = (truck, step) => outbox.add(truck, step, step === "end" ? { ended_at: clock(now()) } : {});
  part("trucks").addEventListener("click", ({ target }) => {
    const truck = target.closest("li")?.dataset;
    if (target.dataset.step) addStep(truckOf(truck.ticket, truck.key), target.dataset.step);
  });
  outbox.box.addEventListener("end", ({ detail }) => addStep(detail, "end"));
  outbox.box.addEventListener("changed", check);
  outbox.box.addEventListener("answered", ({ detail }) => detail.url === url && take(detail));
  // It stays in the outbox until it is saved again, under the same key.
  outbox.box.addEventListener("edit", ({ detail: entry }) => {
    if (typed().ticket && key !== entry.key) {
      complain(say("busy"));
    } else {
      key = entry.key;
      fill(entry.fields, waiting("sample").some((one) => one.key === key));
      edited();
      complain(entry.message);
    }
    boxes.ticket.focus();
  });

  const draft = outbox.stored((store) => JSON.parse(store.getItem(draftKey)));
  if (draft && !(draft.key in pour.tickets)) {
    key = draft.key;
    fill(draft.values, draft.sample);
  } else {
    clear();
  }
  setInterval(check, MINUTE_MS / 4);
  fetch(url, { redirect: "error" }).then((response) => response.json()).then((answer) => answers || take(answer), () => {});
})();
