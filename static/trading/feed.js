// Asks the server what has changed about once a second, and says so when it cannot tell.

import { patch } from "./patch.js";

const PAUSE_MS = 1000;
const STALE_AFTER_MS = 4000;
const GIVE_UP_AFTER_MS = 10000;

export const screen = document.getElementById("screen");
const one = (selector) => screen.querySelector(selector);

// What the user is looking at. A "refreshed" event on the screen follows each answer.
export const view = {
  instrument: new URLSearchParams(location.search).get("instrument") ?? remembered("instrument") ?? "",
  chain: new URLSearchParams(location.search).get("chain") ?? remembered("chain") ?? "",
  tab: "fills",
  tick: "",
};

export function remembered(name) {
  return localStorage.getItem(`${screen.dataset.user} ${name}`);
}

export function remember(name, value) {
  localStorage.setItem(`${screen.dataset.user} ${name}`, value);
}

const marks = new Map();
let asking, timer;
let heardAt = Date.now();

// An answer that is still on its way is about an earlier view, so it is dropped.
// Only a routine poll makes do with figures that were worked out a moment ago for others.
export async function refresh(isRoutine = false) {
  clearTimeout(timer);
  asking?.abort();
  const mine = (asking = new AbortController());
  const query = new URLSearchParams({
    instrument: view.instrument,
    tab: view.tab,
    chain: view.chain,
    has: [...marks.values()].join(),
  });
  if (!isRoutine) query.set("fresh", "1");
  try {
    const response = await fetch(`${screen.dataset.live}?${query}`, {
      headers: { "X-Background": "1" },
      redirect: "manual",
      signal: AbortSignal.any([mine.signal, AbortSignal.timeout(GIVE_UP_AFTER_MS)]),
    });
    // The login has ended, or lost its right to this page.
    if (response.type === "opaqueredirect" || response.status === 403) return location.reload();
    const answer = response.ok && (await response.json());
    if (mine.signal.aborted) return;
    if (answer) show(answer);
    else showLost();
  } catch (error) {
    if (mine.signal.aborted) return;
    console.warn(error);
    showLost();
  }
  if (!document.hidden) timer = setTimeout(refresh, PAUSE_MS, true);
}

function show({ parts, trouble, state, time, instrument, tick }) {
  heardAt = Date.now();
  for (const [name, { mark, html }] of Object.entries(parts)) {
    patch(document.getElementById(name), html);
    marks.set(name, mark);
  }
  screen.classList.remove("lost", "choosing");
  showState(trouble, state);
  one("#market-time").textContent = time;
  Object.assign(view, { instrument, tick });
  screen.dispatchEvent(new Event("refreshed"));
}

function showLost() {
  const since = one("#market-time").textContent;
  screen.classList.add("lost");
  showState(`The server does not answer.${since && ` All that you see is from ${since}.`}`);
}

function showState(trouble, state) {
  const tone = trouble ? "bad" : state === "Open" ? "good" : "warning";
  screen.classList.toggle("stale", Boolean(trouble));
  one("#market-state").className = `badge ${tone}`;
  say(one("#market-state"), trouble ? "Not live" : state);
  say(one("#trouble"), trouble);
}

// A screen reader would read out the same words each time that they were set.
export function say(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

function checkAge() {
  if (Date.now() - heardAt > STALE_AFTER_MS) showLost();
}

setInterval(checkAge, PAUSE_MS / 2);
document.addEventListener("visibilitychange", () => {
  if (document.hidden) return;
  checkAge();
  refresh();
});
