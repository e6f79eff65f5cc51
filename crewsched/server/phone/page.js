// Keeps the page current, and keeps each report on the phone until the server has it.

const POLL_MS = 6000;
const PATIENCE_MS = 15000;
const LEAVING_IT = ["finished", "safe", "trees", "declined"];
const byId = (id) => document.getElementById(id);
const main = () => document.querySelector("main");

const reports = stored("reports", []);
const sharing = stored("sharing", false);
let [timer, position, busy, silent] = [];

// Where storage is refused, it lasts as long as the page.
function stored(name, value) {
  const key = `${location.pathname} ${name}`;
  return {
    get() {
      try {
        value = JSON.parse(localStorage.getItem(key)) ?? value;
      } catch {}
      return value;
    },
    set(fresh) {
      value = fresh;
      try {
        localStorage.setItem(key, JSON.stringify(fresh));
      } catch {}
    },
  };
}

async function post(fields) {
  const answer = await fetch(location.pathname, { method: "POST", body: new URLSearchParams(fields), signal: AbortSignal.timeout?.(PATIENCE_MS) });
  const html = await answer.text();
  // Anything else is a busy server, a proxy or a hotspot's own page.
  if (!answer.headers.has("Crew-Page")) throw new Error("Not an answer");
  return { html, news: JSON.parse(answer.headers.get("Crew-Page")) };
}

async function keepUp() {
  if (busy) return;
  busy = true;
  clearTimeout(timer);
  let pause = POLL_MS;
  try {
    while (reports.get().length) {
      const [{ fields, made }] = reports.get();
      const answer = await post({ ...fields, ago: secondsSince(made) });
      reports.set(reports.get().filter((report) => report.made !== made));
      show(answer);
    }
    const version = main().dataset.version;
    if (version) show(await post({ version, seen: +!document.hidden, ...whereabouts() }));
    // At once, so that the board learns that the new order is on the screen.
    if (main().dataset.version !== version || reports.get().length) pause = 200;
    silent = false;
  } catch {
    silent = true;
  }
  showKept();
  busy = false;
  timer = setTimeout(keepUp, pause);
}

function show({ html, news }) {
  byId("as-of").textContent = news.time ?? byId("as-of").textContent;
  if (news.position && sharing.get()) byId("position").textContent = news.position;
  if (!html) return;
  const page = new DOMParser().parseFromString(html, "text/html");
  const [old, fresh] = [main(), page.querySelector("main")];
  if (page.getElementById("refusal")?.hidden === false) byId("refusal").replaceWith(page.getElementById("refusal"));
  const orders = [old, fresh].map((part) => part.querySelector(".order")?.textContent);
  if (orders[1] && orders[0] !== orders[1]) navigator.vibrate?.([300, 100, 300]);
  if (!news.reported) keepChoices(old, fresh);
  old.replaceWith(fresh);
  const offline = new Response(html, { headers: { "Content-Type": "text/html; charset=utf-8" } });
  window.caches?.open("crew").then((cache) => cache.put(location.pathname, offline), () => {});
}

// What was unfolded or typed stays, as long as it is about the same job.
function keepChoices(old, fresh) {
  const [before, after] = [old, fresh].map((part) => part.querySelector(".job form"));
  if (!before || before.fault.value !== after?.fault.value) return;
  const folds = after.querySelectorAll("details");
  before.querySelectorAll("details").forEach((fold, index) => {
    folds[index].open = fold.open;
  });
  after.note.value = before.note.value;
}

function showKept() {
  const kept = reports.get();
  const waiting = kept.length ? `Kept, to send with the time you made ${kept.length > 1 ? "them" : "it"}: ${kept.map(({ label }) => label).join("; ")}.` : "Orders may have changed.";
  Object.assign(byId("kept"), { hidden: !silent, textContent: `No signal. ${waiting}` });
  const says = (form, words) => kept.some(({ fields }) => fields.fault === form.fault.value && words(fields.said));
  for (const form of document.querySelectorAll(".order form")) form.parentElement.hidden = says(form, () => true);
  for (const form of document.querySelectorAll(".job form")) {
    const left = says(form, (said) => LEAVING_IT.includes(said));
    form.parentElement.hidden = left;
    form.hidden = left;
    if (!left) break;
  }
}

function secondsSince(milliseconds) {
  return Math.max(0, Math.round((Date.now() - milliseconds) / 1000));
}

function whereabouts() {
  if (!sharing.get()) return {};
  locate();
  if (!position) return {};
  const { latitude, longitude, accuracy } = position.coords;
  return { lat: latitude, lon: longitude, metres: accuracy, ago: secondsSince(position.timestamp) };
}

function locate() {
  const found = (fix) => {
    position = fix;
  };
  const failed = ({ code, PERMISSION_DENIED }) => code === PERMISSION_DENIED && share(false, "This phone does not allow it.");
  navigator.geolocation.getCurrentPosition(found, failed, { enableHighAccuracy: true, maximumAge: 5 * POLL_MS, timeout: PATIENCE_MS });
}

function share(wanted, why = "") {
  sharing.set(wanted);
  if (wanted) locate();
  Object.assign(byId("share"), { hidden: false, textContent: wanted ? "Stop sharing my position" : "Share my position" });
  byId("position").textContent = why || (wanted ? "Finding your position." : "If you agree, dispatchers see where you are while this page is open.");
}

document.addEventListener("submit", (event) => {
  event.preventDefault();
  const [{ target: form, submitter: button }, made] = [event, Date.now()];
  // The same tap twice in a minute is one report.
  const fields = { ...Object.fromEntries(new FormData(form)), said: button.value, tap: Math.floor(made / 60000) };
  reports.set([...reports.get(), { fields, made, label: button.textContent || "Hand it back" }]);
  byId("refusal").hidden = true;
  for (const fold of form.querySelectorAll("details")) fold.open = false;
  if (silent) showKept();
  keepUp();
});
document.addEventListener("visibilitychange", keepUp);
window.addEventListener("online", keepUp);
if (window.isSecureContext) {
  byId("share").addEventListener("click", () => share(!sharing.get()));
  share(sharing.get());
  navigator.serviceWorker?.register("?worker", { scope: location.pathname }).catch(() => {});
}
keepUp();
