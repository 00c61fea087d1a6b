// Keeps #live current, and says so only while it is. Nodes change in place, so that focus, a
// selection, an open section and a click that has begun all outlast an update.

const PAUSE_MS = 500;
const STALE_AFTER_MS = 3000;
const GIVE_UP_AFTER_MS = 30000;

const live = document.querySelector("#live");
const badge = document.querySelector("#freshness");
let askedAt = 0; // For the figures that are shown. The page itself was asked for at time 0.
let mark = "";

async function poll() {
  const started = performance.now();
  if (!document.hidden) await refresh(started).catch(showFreshness);
  // A page that is slow to make is asked for less often.
  setTimeout(poll, Math.max(PAUSE_MS, performance.now() - started));
}

async function refresh(started) {
  const response = await fetch(location.href, {
    headers: { "X-Background": "1", "X-Has": mark },
    signal: AbortSignal.timeout(GIVE_UP_AFTER_MS),
  });
  // The login has ended, or what the page shows has gone.
  if (response.redirected || [403, 404].includes(response.status)) return location.reload();
  if (!response.ok || !response.headers.has("X-Mark")) return;
  // With no content, what is shown still stands.
  if (response.status === 200) {
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    update(live, page.querySelector("#live"));
  }
  mark = response.headers.get("X-Mark");
  live.dataset.asOf = response.headers.get("X-As-Of");
  askedAt = started;
  showFreshness();
}

function update(node, wanted) {
  if (node.nodeType !== Node.ELEMENT_NODE) {
    if (node.nodeValue !== wanted.nodeValue) node.nodeValue = wanted.nodeValue;
    return;
  }
  for (const name of node.getAttributeNames()) {
    if (name !== "open" && !wanted.hasAttribute(name)) node.removeAttribute(name);
  }
  for (const { name, value } of wanted.attributes) {
    if (node.getAttribute(name) !== value) node.setAttribute(name, value);
  }
  updateChildren(node, [...wanted.childNodes].filter(matters));
}

// The white space between rows and panels would only be mistaken for them.
const matters = (node) =>
  node.nodeType !== Node.TEXT_NODE || !node.parentNode.matches("#live, tbody, ul");

function updateChildren(parent, wanted) {
  const spare = [...parent.childNodes];
  const pairs = wanted.map((child) => {
    const at = spare.findIndex((old) => old.nodeName === child.nodeName && old.id === child.id);
    return [at < 0 ? child : spare.splice(at, 1)[0], child];
  });
  for (const old of spare) old.remove();
  const focused = document.activeElement;
  pairs.forEach(([node, child], place) => {
    const there = parent.childNodes[place] ?? null;
    if (there !== node) parent.insertBefore(node, there);
    if (node !== child) update(node, child);
  });
  if (document.activeElement !== focused) focused.focus({ preventScroll: true });
}

function showFreshness() {
  const isStale = performance.now() - askedAt > STALE_AFTER_MS;
  live.classList.toggle("stale", isStale);
  badge.className = `badge ${isStale ? "bad" : "good"}`;
  badge.textContent = `${isStale ? "Not live: as of" : "Live"} ${live.dataset.asOf}`;
}

setInterval(showFreshness, 500);
document.addEventListener("visibilitychange", showFreshness);
setTimeout(poll, PAUSE_MS);
