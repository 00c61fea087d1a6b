// The option chain, which takes the market watch's place while it is shown.

import { refresh, remember, screen, view } from "./feed.js";

const one = (selector) => screen.querySelector(selector);
const rows = () => [...screen.querySelectorAll("#chain tbody tr")];
const chosenRow = () => one("#chain [data-chosen]");
let centred = "";

// The server takes any name for a month, such as a series' or its future's, and else the first.
export function showChain(name) {
  view.chain = name;
  arrange();
  refresh();
}

export const toggleChain = () => showChain(view.chain ? "" : view.instrument || "first");

function arrange() {
  const isShown = Boolean(view.chain);
  remember("chain", view.chain);
  screen.classList.toggle("chaining", isShown);
  one("#chain").hidden = !isShown;
  one("#watch").hidden = one("#watch-form").hidden = isShown;
  one("#show-chain").setAttribute("aria-pressed", isShown);
  one("#show-watch").setAttribute("aria-pressed", !isShown);
  if (!isShown) centred = "";
}

// Calls lie left of the strike, and puts right of it.
export function seriesAt(cell) {
  const row = cell.parentElement;
  return row.dataset[cell.cellIndex < row.querySelector("th").cellIndex ? "call" : "put"];
}

export function seriesBeside(count, right) {
  const from = chosenRow();
  const row = from ? rows()[rows().indexOf(from) + count] : (one("#chain tr.at") ?? rows()[0]);
  row?.scrollIntoView({ block: "nearest" });
  return row?.dataset[right ?? from?.dataset.chosen ?? "call"];
}

export function markChain() {
  for (const row of rows()) {
    const right = ["call", "put"].find((each) => row.dataset[each] === view.instrument);
    if (right) row.dataset.chosen = right;
    else delete row.dataset.chosen;
  }
  // Only when another month comes, so that the list never moves under the pointer.
  const name = view.chain && one("#chain table")?.dataset.key;
  const middle = chosenRow() ?? one("#chain tr.at");
  if (!name || name === centred || !middle) return;
  centred = name;
  const list = one("#chain .rows");
  const heading = one("#chain thead").offsetHeight;
  list.scrollTop = middle.offsetTop - (list.clientHeight + heading - middle.offsetHeight) / 2;
}

one("#show-chain").addEventListener("click", () => view.chain || toggleChain());
one("#show-watch").addEventListener("click", () => showChain(""));
arrange();
