// What is entered at the gate waits on this phone until the server has it. An entry is one step of one truck: the
// truck itself, the end of its discharge, its sample or its photo. The server saves each once, however often it is sent.
window.outbox = (() => {
  const box = document.getElementById("outbox");
  const RETRY_MS = 2000, TIMEOUT_MS = 20000, PHOTO_TIMEOUT_MS = 120000;
  const TONES = { waiting: "info", asked: "warn", refused: "bad" };
  const prefix = `${box.dataset.store}entry-`;
  const entries = new Map(), photos = new Map();
  let token = box.dataset.token, busy = false, unkept = false, turn = 0;

  // Storage may be full or switched off. The page then still works, and warns before it is left.
  function stored(use) {
    try {
      return use(localStorage);
    } catch {
      unkept = true;
      return null;
    }
  }

  // Photos are too large for localStorage.
  function album(use) {
    return new Promise((resolve, reject) => {
      const opening = indexedDB.open("qcsite-gate");
      opening.onupgradeneeded = () => opening.result.createObjectStore("photos");
      opening.onerror = reject;
      opening.onsuccess = () => {
        const transaction = opening.result.transaction("photos", "readwrite");
        const request = use(transaction.objectStore("photos"));
        transaction.oncomplete = () => resolve(request.result);
        transaction.onabort = reject;
      };
    }).catch(() => void (unkept = true));
  }

  const all = () => [...entries.values()].sort((a, b) => a.order - b.order);
  const announce = (name, detail) => box.dispatchEvent(new CustomEvent(name, { detail }));

  function keep(entry) {
    entries.set(entry.id, entry);
    stored((store) => store.setItem(prefix + entry.id, JSON.stringify(entry)));
  }

  function forget(entry) {
    entries.delete(entry.id);
    stored((store) => store.removeItem(prefix + entry.id));
    if (entry.step === "photo") {
      photos.delete(entry.id);
      album((store) => store.delete(entry.id));
    }
  }

  // `truck` has the key, the ticket, the address to send to, and the pour's name and page.
  function add(truck, step, fields = {}, photo = null) {
    const id = `${truck.key}-${step}`, { key, ticket, url, pour, page } = truck;
    if (photo) {
      photos.set(id, photo);
      album((store) => store.put(photo, id));
    }
    keep({ id, key, ticket, url, pour, page, step, fields, state: "waiting", order: entries.get(id)?.order ?? Date.now() + ++turn / 1000 });
    show();
    drain();
  }

  function discard(entry) {
    for (const one of all()) if (one === entry || (entry.step === "truck" && one.key === entry.key)) forget(one);
    show();
  }

  function change(entry, state, details = {}) {
    keep(Object.assign(entry, { state, message: "", field: "" }, details));
    show();
    drain();
  }

  // A truck's other steps wait for the truck, and photos wait for everything, as they are slow on a weak signal.
  function next() {
    const ready = all().filter((one) => one.state === "waiting" && (one.step === "truck" || !entries.has(`${one.key}-truck`)));
    return ready.find((one) => one.step !== "photo") ?? ready[0];
  }

  async function drain() {
    if (busy) return;
    busy = true;
    for (let entry; (entry = next()); ) {
      const answer = await send(entry);
      for (const banner of document.querySelectorAll("[data-signal]")) banner.hidden = banner.dataset.signal !== answer.state;
      if (["offline", "signed-out"].includes(answer.state)) {
        await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
        continue;
      }
      if (answer.state === "saved") forget(entry);
      else if (entries.get(entry.id) === entry) keep(Object.assign(entry, { state: answer.state, message: answer.message, field: answer.field }));
      if (answer.pour) announce("answered", { url: entry.url, ...answer });
      show();
    }
    busy = false;
  }

  async function send(entry, mayRenew = true) {
    const body = new FormData();
    for (const [name, value] of Object.entries({ ...entry.fields, key: entry.key, step: entry.step })) body.append(name, value);
    if (entry.step === "photo") {
      const photo = photos.get(entry.id) ?? (await album((store) => store.get(entry.id)));
      if (photo) body.append("file", photo, photo.name ?? "ticket.jpg");
    }
    const signal = () => AbortSignal.timeout(entry.step === "photo" ? PHOTO_TIMEOUT_MS : TIMEOUT_MS);
    const ask = (options) => fetch(entry.url, { redirect: "manual", signal: signal(), ...options });
    try {
      const response = await ask({ method: "POST", body, headers: { "X-CSRFToken": token } });
      if (response.type === "opaqueredirect") return { state: "signed-out" };
      if (response.ok) return await response.json();
      if (response.status === 403 && mayRenew) {
        const renewed = await ask({});
        if (renewed.type === "opaqueredirect") return { state: "signed-out" };
        if (renewed.ok) token = (await renewed.json()).token;
        return await send(entry, false);
      }
      // The server is starting again, or busy.
      return [502, 503, 504].includes(response.status) ? { state: "offline" } : { state: "refused", message: box.dataset.failed };
    } catch {
      return { state: "offline" };
    }
  }

  const rows = new Map(); // Kept while their entries stand as they are, so that a reason being typed is not lost.

  function row(entry) {
    const item = box.querySelector("template").content.firstElementChild.cloneNode(true);
    const part = (name) => item.querySelector(`[data-part="${name}"]`);
    const here = entry.page === location.pathname, isTruck = entry.step === "truck", reason = part("reason").querySelector("input");
    part("name").textContent = isTruck ? entry.ticket : `${entry.ticket} · ${box.dataset[entry.step]}`;
    Object.assign(part("state"), { className: `status status-${TONES[entry.state]}`, textContent: box.dataset[entry.state] });
    Object.assign(part("pour"), { href: entry.page, textContent: entry.pour, hidden: here });
    part("message").textContent = entry.message ?? "";
    part("reason").hidden = entry.field !== "reason";
    const again = (more) => change(entry, "waiting", { fields: { ...entry.fields, ...more } });
    const buttons = {
      confirm: [entry.state === "asked", () => again({ repeat: "on" })],
      retry: [entry.state === "refused", () => again(reason.value ? { reason: reason.value } : {})],
      edit: [entry.state !== "waiting" && isTruck && here, () => announce("edit", entry)],
      end: [isDischarging(entry) && here, () => announce("end", entry)],
      discard: [entry.state !== "waiting", () => discard(entry)],
    };
    for (const [name, [offered, onclick]] of Object.entries(buttons)) {
      Object.assign(item.querySelector(`[data-do="${name}"]`), { hidden: !offered, onclick });
    }
    return item;
  }

  const isDischarging = (entry) => entry.step === "truck" && !entry.fields.rejected && !entry.fields.ended_at && !entries.has(`${entry.key}-end`);

  function show() {
    const list = box.querySelector("ul"), looks = new Map(all().map((entry) => [JSON.stringify([entry, isDischarging(entry)]), entry]));
    for (const [look, item] of rows) {
      if (looks.has(look)) continue;
      item.remove();
      rows.delete(look);
    }
    for (const [look, entry] of looks) if (!rows.has(look)) list.prepend(rows.set(look, row(entry)).get(look));
    announce("changed");
  }

  window.addEventListener("beforeunload", (event) => {
    const signedOut = !document.querySelector('[data-signal="signed-out"]').hidden;
    if (entries.size && (unkept || (!signedOut && next()))) event.preventDefault();
  });

  for (const name of stored(Object.keys)?.filter((one) => one.startsWith(prefix)) ?? []) {
    const entry = stored((store) => JSON.parse(store.getItem(name)));
    if (entry) entries.set(entry.id, entry);
  }
  show();
  drain();

  return { box, add, all, stored, withdraw: (entry) => (forget(entry), show()) };
})();
