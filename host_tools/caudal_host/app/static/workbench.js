// Keeps the live parts of a page up to date, and keeps what is typed until it is sent.
"use strict";

const POLL_MS = 250; // from the start of one request to the start of the next
const LEAST_REST_MS = 50;
const LEAVING_MS = 30000; // a page that is still here by then was not left after all
const page = document.body.dataset;
const shown = new Map();
let isLeaving = false;

function withWork(address) {
  const url = new URL(address, location.origin);
  if (page.awaited) url.searchParams.set("work", page.awaited);
  return url;
}

async function poll() {
  const nextMs = performance.now() + POLL_MS;
  try {
    const reply = await fetch(withWork(`/live${page.address}`));
    const live = await reply.json();
    if (live.stage !== page.stage && !isLeaving) {
      location.replace(withWork(page.address));
      return;
    }
    for (const region of document.querySelectorAll("[data-region]")) {
      const html = live.regions[region.dataset.region] ?? "";
      if (shown.get(region) !== html) region.innerHTML = html;
      shown.set(region, html);
    }
    document.getElementById("closed").hidden = true;
  } catch {
    document.getElementById("closed").hidden = isLeaving;
  }
  setTimeout(poll, Math.max(nextMs - performance.now(), LEAST_REST_MS));
}

// A draft belongs to a form as it was shown: its hidden fields say which question it answers.
function keepDrafts(form) {
  const hidden = [...form.querySelectorAll("[type=hidden]:not([name=ticket])")];
  const key = JSON.stringify([form.dataset.action, page.address, hidden.map((each) => each.value)]);
  const typed = [...form.elements].filter((each) => /^(text|select)/.test(each.type));
  const first = new Map(typed.map((each) => [each, each.value]));
  const save = () => {
    const changed = typed.filter((each) => each.value !== first.get(each));
    const note = form.querySelector(".unsent");
    if (note) note.hidden = !changed.length || !form.elements.revision;
    if (!changed.length) return localStorage.removeItem(key);
    localStorage.setItem(key, JSON.stringify(changed.map((each) => [each.name, each.value])));
  };
  for (const [name, value] of JSON.parse(localStorage.getItem(key) ?? "[]")) {
    const field = form.elements[name];
    if (field) field.value = value;
    field?.closest("details")?.setAttribute("open", "");
  }
  save();
  form.addEventListener("input", save);
}

function watchFile(input) {
  input.addEventListener("change", () => {
    const file = input.files[0];
    const isTooLarge = file?.size > 0.99 * input.dataset.mostBytes;
    input.setCustomValidity(isTooLarge ? input.dataset.tooLarge : "");
    if (input.reportValidity() && file && "sends" in input.dataset) input.form.requestSubmit();
  });
}

for (const key of Object.keys(localStorage)) {
  if (page.answered && key.startsWith(`["${page.answered}"`)) localStorage.removeItem(key);
}
document.querySelectorAll("form[data-action]").forEach(keepDrafts);
document.querySelectorAll("[type=file]").forEach(watchFile);
// The token leaves the address bar, and a reload says nothing twice.
if (!page.awaited && !document.querySelector(".refusal")) history.replaceState(null, "", page.address);
// Renewing this page would cancel the request for the next, however slow that one is to come.
addEventListener("beforeunload", () => {
  if (document.activeElement?.pathname?.startsWith("/reports/")) return; // only a download
  isLeaving = true;
  setTimeout(() => (isLeaving = false), LEAVING_MS);
});
// A file that misses its place must not replace the page.
for (const name of ["dragover", "drop"]) {
  addEventListener(name, (event) => event.target.type === "file" || event.preventDefault());
}
poll();
