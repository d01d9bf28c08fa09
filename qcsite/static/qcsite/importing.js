// Shows that a long import is under way. Without this script the same forms still work, silently.
const confirmation = document.querySelector("form[data-steps]");

for (const form of document.querySelectorAll("form[data-slow]")) {
  const progress = form.querySelector("[data-progress]");
  form.addEventListener("submit", () => (progress.hidden = false));
  window.addEventListener("pageshow", () => progress && (progress.hidden = true));
}

// Files dropped anywhere on the page go straight to their preview.
const upload = document.querySelector("form[data-drop]");
if (upload) {
  document.addEventListener("dragover", (event) => event.dataTransfer.types.includes("Files") && event.preventDefault());
  document.addEventListener("drop", (event) => {
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    upload.querySelector("[type=file]").files = event.dataTransfer.files;
    upload.requestSubmit();
  });
}

// While scans are being read the preview's address answers with their progress, and then with the preview.
const scans = document.querySelector("[data-scans]");
async function followScans() {
  try {
    const response = await fetch(window.location.href, { headers: { Accept: "application/json" }, cache: "no-store" });
    if (response.headers.get("Content-Type") !== "application/json") return window.location.reload();
    const state = await response.json();
    scans.querySelector("progress").value = state.done;
    scans.querySelector("[role=status]").textContent = state.doing;
  } catch {
    // The server may be restarting: ask again.
  }
  setTimeout(followScans, 3000);
}
if (scans) setTimeout(followScans, 3000);

// What is imported must be what the preview showed.
document.querySelector("#reading")?.addEventListener("change", () => {
  if (!confirmation?.querySelector("button")) return;
  confirmation.querySelector("button").disabled = true;
  confirmation.querySelector("[data-unread]").hidden = false;
});

confirmation?.addEventListener("submit", async (event) => {
  event.preventDefault();
  const [button, progress, error] = ["button", "[data-progress]", "[data-error]"].map((s) => confirmation.querySelector(s));
  button.disabled = error.hidden = true;
  progress.hidden = false;
  let last = {};
  try {
    const response = await fetch(confirmation.action, {
      method: "POST",
      body: new URLSearchParams(new FormData(confirmation)),
      headers: { Accept: "application/x-ndjson" },
    });
    // Anything else, such as a request to sign in again, is a page for the browser to show.
    if (response.headers.get("Content-Type") !== "application/x-ndjson") return confirmation.submit();
    for await (last of lines(response)) {
      if (!last.doing) continue;
      progress.querySelector("progress").value = last.percent;
      progress.querySelector("[data-doing]").textContent = last.doing;
    }
  } catch {
    last = {};
  }
  if (last.url) return window.location.assign(last.url);
  error.textContent = last.error || confirmation.dataset.broken;
  button.disabled = error.hidden = false;
  progress.hidden = true;
});

async function* lines(response) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (let part = await reader.read(); !part.done; part = await reader.read()) {
    const whole = (rest + part.value).split("\n");
    rest = whole.pop();
    yield* whole.map((line) => JSON.parse(line));
  }
}
