// The trading screen's clicks and keys. templates/trading/screen.html lists the keys for the user.

import { markChain, seriesAt, seriesBeside, showChain, toggleChain } from "./trading/chain.js";
import { refresh, remember, screen, view } from "./trading/feed.js";
import { send } from "./trading/sending.js";
import { amend, ask, cancel, fillTicket, showInstrument } from "./trading/ticket.js";

const one = (selector) => screen.querySelector(selector);
const all = (selector) => [...screen.querySelectorAll(selector)];
const watchForm = one("#watch-form");
const chosenRow = () => one("#watch [aria-current]");

function choose(name) {
  if (name === view.instrument) return;
  view.instrument = name;
  remember("instrument", name);
  history.replaceState(null, "", `?${new URLSearchParams({ instrument: name })}`);
  // Until the answer comes, the depth is another instrument's.
  screen.classList.add("choosing");
  markChosen();
  refresh();
}

const chooseSeries = (name) => name && choose(name);

function markChosen() {
  for (const row of all("#watch tbody tr")) {
    if (row.dataset.key === view.instrument) row.setAttribute("aria-current", "true");
    else row.removeAttribute("aria-current");
  }
  markChain();
  showInstrument(view.instrument);
}

function showTab(name) {
  if (!one(`[data-tab=${name}]`)) return;
  view.tab = name;
  for (const button of all("[data-tab]")) {
    button.setAttribute("aria-pressed", button.dataset.tab === name);
    one(`#${button.dataset.tab}`).hidden = button.dataset.tab !== name;
  }
  refresh();
}

const changeWatch = (instrument, change) => send(watchForm.action, { instrument, change });

watchForm.addEventListener("submit", async (event) => {
  event.preventDefault();
  if (await changeWatch(watchForm.elements.instrument.value, "add")) watchForm.reset();
});

screen.addEventListener("click", (event) => {
  const within = (selector) => event.target.closest(selector);
  if (within("[data-unwatch]")) return changeWatch(within("tr").dataset.key, "remove");
  if (within("[data-amend]")) return amend(within("tr"));
  // The second click of a double click would land on the order that has moved up.
  if (within("[data-cancel]")) return event.detail < 2 && cancel(within("tr"));
  if (within("[data-tab]")) return showTab(within("[data-tab]").dataset.tab);
  if (within("[data-chain]")) return showChain(within("[data-chain]").dataset.chain);
  if (within("#chain tbody td")) chooseSeries(seriesAt(within("td")));
  if (within("[data-choose]")) {
    event.preventDefault();
    choose(within("[data-choose]").dataset.choose);
  }
  const priced = within("[data-price]")?.dataset;
  if (priced) fillTicket(priced.side, priced.price);
});

function atBestPrice(side) {
  const source = screen.matches(".choosing") ? chosenRow() : one("#depth");
  const best = !screen.matches(".stale") && source?.querySelector(`[data-side="${side}"]`);
  fillTicket(side, best ? best.dataset.price : "");
}

function stepThroughRows(event, count) {
  const order = event.target.closest("#orders tbody tr");
  if (view.chain && !order) return chooseSeries(seriesBeside(count));
  const from = order ?? chosenRow();
  if (event.altKey) return order || changeWatch(view.instrument, count > 0 ? "down" : "up");
  const beside = count > 0 ? from?.nextElementSibling : from?.previousElementSibling;
  const row = from ? beside : one("#watch tbody tr");
  row?.querySelector("a").focus();
  if (row && !order) choose(row.dataset.key);
}

const onOrder = (action) => (event) => {
  const row = event.target.closest("#orders tbody tr");
  if (row && !event.repeat) action(row);
};

const KEYS = {
  ArrowDown: (event) => stepThroughRows(event, 1),
  ArrowUp: (event) => stepThroughRows(event, -1),
  ArrowLeft: () => view.chain && chooseSeries(seriesBeside(0, "call")),
  ArrowRight: () => view.chain && chooseSeries(seriesBeside(0, "put")),
  c: toggleChain,
  w: () => {
    if (view.chain) showChain("");
    watchForm.elements.instrument.focus();
  },
  b: () => atBestPrice("1"),
  s: () => atBestPrice("-1"),
  o: () => one("#orders tbody a")?.focus(),
  a: onOrder(amend),
  Delete: onOrder(cancel),
  C: () => ask("#cancel-all"),
  r: () => ask("#quote"),
  t: () => showTab("fills"),
  p: () => showTab("positions"),
};

document.addEventListener("keydown", (event) => {
  const { key, target } = event;
  if (event.ctrlKey || event.metaKey || target.closest("dialog, .menu, .search")) return;
  if (event.altKey && key !== "ArrowDown" && key !== "ArrowUp") return;
  if (key === "Escape" && screen.contains(target)) return target.blur();
  if (KEYS[key] && !target.matches("input, select, textarea")) {
    event.preventDefault();
    KEYS[key](event);
  }
});

screen.addEventListener("refreshed", markChosen);
refresh();
