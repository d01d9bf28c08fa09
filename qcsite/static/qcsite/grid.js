// The entry grid. A row is empty, typed, sending, asked, refused, saved, or waiting for its correction's approval.
// Until the server has it, a copy stays on this device.
(() => {
  const grid = document.getElementById("grid");
  const part = (id) => document.getElementById(id);
  const rows = [...grid.querySelectorAll("tbody[data-cube]")];
  const FIGURES = ["sides", "mass", "load", "strength"];
  const FIELDS = [...FIGURES, "fracture", "reason"];
  const TONES = { typed: "warn", sending: "info", asked: "warn", refused: "bad", saved: "good", waiting: "info" };
  const SHARED = ["tested_time", "report_number"];
  const RETRY_MS = 2000, TIMEOUT_MS = 20000, COLUMN_KEY = "qcsite-column", SIDES_KEY = "qcsite-sides";
  const HEADING = /^(?![\d.,\s]+[a-z]*$).*(\b(load|force|strength|mass|weight|sides?|dimensions?|kN|MPa)\b|N\/mm|荷[載载]|[強强]度|[重質质]量|尺寸)/i;

  const queue = []; // Sent one at a time, so that a cube is compared with its twin.
  const entries = new Map(); // What each row held when Enter was last pressed in it.
  const answers = new Map(); // What confirms each row's figures, while its question stands.
  const corrects = new Map(); // The saved result that each row has been shown, and may replace with a reason.
  const standing = new Map(); // What each row holds when nothing new is typed in it.
  let token = grid.dataset.token, busy = false;

  const box = (row, name) => row.querySelector(`[name="${name}"]`);
  const typed = (row) => Object.fromEntries(FIELDS.map((name) => [name, box(row, name).value.trim()]));
  const hasResult = (row) => Boolean(typed(row).load || typed(row).strength);
  const isTested = (row) => Boolean(row.querySelector('[data-shows="result"]').textContent);
  const needsYou = (row) => ["asked", "refused"].includes(row.dataset.state) || (row.dataset.state === "typed" && hasResult(row));
  const isKept = (row) => ["saved", "waiting"].includes(row.dataset.state);
  const isDone = (row) => isKept(row) || row.dataset.state === "sending";
  const unsent = (row) => row.dataset.state === "sending" || needsYou(row);

  // The copy on this device. Storage may be full or switched off, and the grid must still work.
  const keyOf = (row) => `${grid.dataset.store}${grid.dataset.day}-${row.dataset.cube}`;
  function stored(use) {
    try {
      return use(localStorage);
    } catch {
      return null;
    }
  }
  function keep(row) {
    const { state, mark } = row.dataset;
    const entry = state === "sending" ? entries.get(row) : null;
    const draft = { values: typed(row), entry, mark, day: grid.dataset.day, shown: grid.dataset.dayShown };
    stored((store) => (isKept(row) || state === "empty" ? store.removeItem(keyOf(row)) : store.setItem(keyOf(row), JSON.stringify(draft))));
  }

  // A laboratory types either loads or strengths, so the cursor starts where it was last used.
  const usualColumn = () => (stored((store) => store.getItem(COLUMN_KEY)) === "strength" ? "strength" : "load");

  function show(row, state, message = "", field = null) {
    row.dataset.state = state;
    const word = Object.assign(document.createElement("span"), { className: `status status-${TONES[state]}`, textContent: grid.dataset[state] });
    row.querySelector(".state").replaceChildren(state === "empty" ? "" : word);
    const note = row.querySelector(".note");
    const asksReason = field === "reason" || (!isKept(row) && (box(row, "reason").value !== "" || box(row, "reason") === document.activeElement));
    note.hidden = !message && !asksReason;
    note.querySelector("[role=alert]").textContent = message;
    note.querySelector("[data-confirm]").hidden = state !== "asked";
    note.querySelector("[data-discard]").hidden = state !== "refused";
    note.querySelector("label").hidden = !asksReason;
    note.querySelector("[data-open-cube]").hidden = state !== "refused" || field !== "__all__";
    Object.assign(note.querySelector("[data-open-change]"), { hidden: state !== "waiting", href: row.dataset.change ?? "" });
    for (const name of FIELDS) box(row, name).setAttribute("aria-invalid", name === field);
    if (state !== "asked") answers.delete(row);
    const counts = { saved: rows.filter(isKept).length, all: rows.length, waiting: rows.filter(needsYou).length };
    part("count").textContent = grid.dataset.count.replace(/\{(\w+)\}/g, (_, name) => counts[name]);
  }

  function change(row, ...state) {
    show(row, ...state);
    keep(row);
  }

  function edited(row) {
    entries.delete(row);
    const blank = !FIGURES.some((name) => typed(row)[name]) && !isTested(row);
    change(row, blank ? "empty" : "typed");
  }

  // The row shows the figures in force, even while others wait for approval.
  function asRecorded(row) {
    for (const name of FIELDS) box(row, name).value = standing.get(row)[name];
    corrects.delete(row);
    if (row.dataset.change) change(row, "waiting", grid.dataset.waits);
    else change(row, isTested(row) ? "saved" : "empty");
  }

  function discard(row) {
    if (row.dataset.state === "sending") return;
    box(row, usualColumn()).focus();
    asRecorded(row);
  }

  function save(row, entry = null) {
    if (!hasResult(row) || isDone(row)) return;
    if (part("day").value !== grid.dataset.day) return change(row, "refused", grid.dataset.otherDay);
    const shared = { tested_on: grid.dataset.day, tested_time: part("tested_time").value, report_number: part("report_number").value };
    entries.set(row, entry ?? { ...typed(row), ...shared, confirmed: answers.get(row) ?? "", corrects: corrects.get(row) ?? "" });
    if (!isTested(row)) stored((store) => store.setItem(COLUMN_KEY, typed(row).load ? "load" : "strength"));
    change(row, "sending");
    if (!queue.includes(row)) queue.push(row);
    drain();
  }

  async function drain() {
    if (busy) return;
    busy = true;
    while (queue.length) {
      const row = queue[0], entry = entries.get(row);
      const answer = entry && (await send(row, entry));
      if (entry) for (const id of ["offline", "signed-out"]) part(id).hidden = answer.state !== id;
      if (["offline", "signed-out"].includes(answer?.state)) {
        await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
        continue;
      }
      queue.shift();
      showOutcomes(answer?.outcomes ?? {});
      if (answer?.state === "waiting") row.dataset.change = answer.url;
      if (entry && entries.get(row) === entry && answer.state === "waiting") {
        asRecorded(row);
      } else if (entry && entries.get(row) === entry) {
        // A reason is for one question: that of a late test must not pass for that of a correction.
        if (answer.state === "saved" || answer.corrects) box(row, "reason").value = "";
        if (answer.corrects) corrects.set(row, answer.corrects);
        change(row, answer.state, answer.message, answer.field);
        if (answer.state === "saved") standing.set(row, typed(row));
        if (answer.answer) answers.set(row, answer.answer);
        if (answer.field === "reason" && row.contains(document.activeElement)) box(row, "reason").focus();
      } else if (entries.has(row)) {
        queue.push(row); // Typed over and entered again while it was on its way.
      }
    }
    busy = false;
    if (!part("strays").hidden) listStrays();
  }

  async function send(row, entry, mayRenew = true) {
    const body = new URLSearchParams(entry);
    for (const sample of new Set(rows.map((one) => one.dataset.sample))) body.append("shown", sample);
    const ask = (options) => fetch(row.dataset.url, { redirect: "manual", signal: AbortSignal.timeout(TIMEOUT_MS), ...options });
    try {
      const response = await ask({ method: "POST", body, headers: { "X-CSRFToken": token } });
      if (response.type === "opaqueredirect") return { state: "signed-out" };
      if (response.ok) return await response.json();
      if (response.status === 403 && mayRenew) {
        const renewed = await ask({});
        if (renewed.type === "opaqueredirect") return { state: "signed-out" };
        if (renewed.ok) token = (await renewed.json()).token;
        return await send(row, entry, false);
      }
      // A proxy answers 502 or 504 for a server that is starting again.
      return [502, 504].includes(response.status) ? { state: "offline" } : { state: "refused", message: grid.dataset.failed };
    } catch {
      return { state: "offline" };
    }
  }

  function showOutcomes(outcomes) {
    for (const row of rows.filter((one) => one.dataset.cube in outcomes)) {
      for (const cell of row.querySelectorAll("[data-shows]")) {
        // The verdict is the server's own badge, and holds nobody's text.
        cell[cell.dataset.shows === "verdict" ? "innerHTML" : "textContent"] = outcomes[row.dataset.cube][cell.dataset.shows];
      }
    }
  }

  function focusOn(row, name) {
    const wantsReason = row && box(row, "reason").getAttribute("aria-invalid") === "true";
    const target = row && box(row, wantsReason ? "reason" : name);
    target?.focus();
    target?.select();
  }

  function columnOf(input, row) {
    if (FIGURES.includes(input.name)) return input.name;
    return typed(row).strength && !typed(row).load ? "strength" : "load";
  }

  // Down the column, past what is done; from its end, back to whatever still needs an answer.
  function moveOn(row, name) {
    const open = (one) => (["sides", "mass"].includes(name) ? !typed(one)[name] : !isDone(one));
    focusOn(rows.slice(rows.indexOf(row) + 1).find(open) ?? rows.find(needsYou), name);
  }

  grid.addEventListener("keydown", (event) => {
    const input = event.target, row = input.closest("tbody[data-cube]");
    if (!row || !input.name || event.isComposing) return;
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (event.key === "Enter") {
      event.preventDefault();
      if (event.repeat) return; // A held key must not answer a question.
      const retyped = isTested(row) && !typed(row).reason && FIGURES.some((name) => standing.get(row)[name] && standing.get(row)[name] !== typed(row)[name]);
      save(row);
      if (!retyped || isKept(row)) moveOn(row, columnOf(input, row)); // Its reason will be asked for here.
    } else if (event.key === "Escape") {
      discard(row);
    } else if (step && input.tagName === "INPUT") {
      event.preventDefault();
      focusOn(rows[rows.indexOf(row) + step], columnOf(input, row));
    }
  });

  grid.addEventListener("input", (event) => edited(event.target.closest("tbody")));

  grid.addEventListener("click", (event) => {
    const row = event.target.closest(".note button")?.closest("tbody");
    if (!row) return;
    if (event.target.matches("[data-discard]")) return discard(row);
    save(row);
    moveOn(row, columnOf(event.target, row));
  });

  // Lines fill downwards and cells rightwards. A line that starts with a cube's mark goes to that cube.
  grid.addEventListener("paste", (event) => {
    const first = event.target.closest("tbody[data-cube]"), text = event.clipboardData.getData("text");
    if (!first || !FIGURES.includes(event.target.name) || !/[\t\r\n]/.test(text)) return;
    event.preventDefault();
    const names = FIGURES.slice(FIGURES.indexOf(event.target.name));
    const lines = text.replace(/(\r\n|\r|\n)$/, "").split(/\r\n|\r|\n/).map((line) => line.split("\t").map((cell) => cell.trim()));
    // A heading copied with its column would put every figure on the next cube.
    if (lines[0].some((cell) => HEADING.test(cell))) lines.shift();
    const marked = (cells) => cells.length > 1 && rows.find((row) => row.dataset.mark.toUpperCase() === cells[0].toUpperCase());
    const byMark = lines.every((cells) => !cells.some(Boolean) || cells.length > 1) && lines.some(marked);
    const unplaced = [];
    lines.forEach((cells, n) => {
      const row = byMark ? marked(cells) : rows[rows.indexOf(first) + n], figures = byMark ? cells.slice(1) : cells;
      if (!figures.some(Boolean)) return;
      if (!row || figures.slice(names.length).some(Boolean)) return unplaced.push(cells.join("  "));
      figures.forEach((figure, column) => figure && (box(row, names[column]).value = figure));
      edited(row);
      save(row);
    });
    part("unplaced").hidden = !unplaced.length;
    part("unplaced").querySelector("span").textContent = unplaced.join("; ");
  });

  for (const id of SHARED) {
    // Addresses follow them, so that loading this page or the next never brings back an earlier report's number.
    part(id)?.addEventListener("change", () => {
      const following = (href) => {
        const address = new URL(href);
        address.searchParams.set(id, part(id).value);
        return address;
      };
      history.replaceState(null, "", following(location.href));
      for (const link of grid.querySelectorAll(".actions a")) link.href = following(link.href);
    });
    part(id)?.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" || event.isComposing) return;
      event.preventDefault();
      start();
    });
  }

  window.addEventListener("beforeunload", (event) => {
    if (part("signed-out")?.hidden && rows.some(unsent)) event.preventDefault();
  });

  const draftAt = (key) => stored((store) => JSON.parse(store.getItem(key)));

  // A copy may outlive its saving: the answer was lost, or the figures were entered again under another day.
  async function isOnRecord(cube, values) {
    const address = `${grid.dataset.url.replace(/\b0(?=\D*$)/, cube)}?${new URLSearchParams(values)}`;
    try {
      return (await (await fetch(address, { redirect: "error", signal: AbortSignal.timeout(TIMEOUT_MS) })).json()).kept;
    } catch {
      return false;
    }
  }

  function restore() {
    for (const row of rows) {
      standing.set(row, typed(row));
      const draft = draftAt(keyOf(row));
      if (draft?.mark !== row.dataset.mark) {
        asRecorded(row);
        continue;
      }
      for (const name of FIELDS) box(row, name).value = draft.values[name] ?? "";
      edited(row);
      if (draft.entry) save(row, draft.entry);
      else if (isTested(row)) forgetIfOnRecord(row);
    }
  }

  async function forgetIfOnRecord(row) {
    const values = typed(row), unchanged = () => FIELDS.every((name) => typed(row)[name] === values[name]);
    const sameDetails = ["sides", "fracture"].every((name) => values[name] === standing.get(row)[name]);
    if (sameDetails && (await isOnRecord(row.dataset.cube, values)) && row.dataset.state === "typed" && unchanged()) asRecorded(row);
  }

  const strayKeys = () => (stored(Object.keys) ?? []).filter((key) => key.startsWith(grid.dataset.store) && !rows.some((row) => keyOf(row) === key));

  async function listStrays() {
    const items = [];
    for (const key of strayKeys()) {
      const draft = draftAt(key);
      if (!draft || (await isOnRecord(key.split("-").at(-1), draft.values))) {
        localStorage.removeItem(key);
        continue;
      }
      const textContent = [draft.shown, draft.mark, ...FIGURES.map((name) => draft.values[name])].filter(Boolean).join(" · ");
      items.push(document.createElement("li"));
      items.at(-1).append(Object.assign(document.createElement("a"), { href: `?day=${draft.day}`, textContent }));
    }
    part("strays").querySelector("ul").replaceChildren(...items);
    part("strays").hidden = !items.length;
  }

  part("strays").querySelector("button").addEventListener("click", () => {
    for (const key of strayKeys()) localStorage.removeItem(key);
    part("strays").hidden = true;
  });

  // Sides that a strength rests on are never out of sight.
  function offerSides() {
    const tick = part("with-sides"), inUse = () => rows.some((row) => typed(row).sides);
    if (!tick) return;
    const follow = () => grid.classList.toggle("with-sides", (tick.checked ||= inUse()));
    tick.checked = stored((store) => store.getItem(SIDES_KEY)) === "true";
    follow();
    tick.addEventListener("change", () => {
      stored((store) => store.setItem(SIDES_KEY, tick.checked));
      follow();
    });
  }

  function start() {
    focusOn(rows.find((row) => !isDone(row)), usualColumn());
  }

  restore();
  listStrays();
  offerSides();
  start();
})();
