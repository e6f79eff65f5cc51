// Opens the page as it last was when there is no signal: phones reload a page on their own.

const PAGE = self.registration.scope;
const PATIENCE_MS = 8000;

async function fetchedAndKept() {
  const answer = await fetch(PAGE, { signal: AbortSignal.timeout?.(PATIENCE_MS) });
  if (!answer.headers.has("Crew-Page")) return (await caches.match(PAGE)) ?? answer;
  await (await caches.open("crew")).put(PAGE, answer.clone());
  return answer;
}

self.addEventListener("install", (event) => {
  event.waitUntil(fetchedAndKept().then(() => self.skipWaiting()));
});

self.addEventListener("fetch", (event) => {
  if (event.request.mode === "navigate" && event.request.method === "GET") {
    event.respondWith(fetchedAndKept().catch(() => caches.match(PAGE)));
  }
});
