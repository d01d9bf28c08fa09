// Shows that a long import is under way. Without this script the same forms still work, silently.
const confirmation = document.querySelector("form[data-steps]");

for (const form of document.querySelectorAll("form[data-slow]")) {
  const progress = form.querySelector("[data-progress]");
  form.addEventListener("submit", () => (progress.hidden = false));
  window.addEventListener("pageshow", () => progress && (progress.hidden = true));
}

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
