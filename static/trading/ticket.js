// The order ticket, and the dialogs that amend, cancel and ask for a quote.

import { remember, remembered, say, screen, view } from "./feed.js";
import { clearErrors, send } from "./sending.js";

const one = (selector) => screen.querySelector(selector);
const ticket = one("#ticket");
const fields = ticket?.elements;

export function fillTicket(side, price) {
  if (!ticket) return;
  fields.side.value = side;
  if (price !== undefined) fields.price.value = price;
  // Whoever picks a price means it as a limit, even if their last order was at the market.
  if (price && fields.price.disabled) fields.order_type.value = "limit";
  clearErrors(ticket);
  arrange();
  fields.lots.focus();
  fields.lots.select();
}

// A price that was meant for one instrument must never go to another.
export function showInstrument(name) {
  if (!ticket || fields.instrument.value === name) return;
  fields.instrument.value = name;
  fields.price.value = fields.trigger.value = "";
  say(one("#ticket [data-instrument]"), name || "Order");
  clearErrors(ticket);
  arrange();
}

// Only the fields that the type and the validity take are sent.
function arrange() {
  const type = fields.order_type.value;
  if (type === "moc") fields.validity.value = "day";
  const takes = {
    price: type === "limit" || type === "stop",
    display_lots: type === "limit" || type === "stop" || type === "mtl",
    trigger: type === "stop",
    expires_on: fields.validity.value === "gtd",
    expires_at: fields.validity.value === "gtt",
  };
  for (const [name, isTaken] of Object.entries(takes)) {
    fields[name].disabled = !isTaken;
    if (name !== "price") fields[name].closest("label").hidden = !isTaken;
  }
  if (!takes.price) fields.price.value = "";
  fields.price.placeholder = type === "limit" ? "" : "Market";
  const isBuy = fields.side.value === "1";
  const at = takes.price && fields.price.value ? ` at ${fields.price.value}` : "";
  one("#send").textContent = `${isBuy ? "Buy" : "Sell"} ${fields.lots.value}${at}`.trim();
  one("#send").className = `send ${isBuy ? "good" : "bad"}`;
}

let suggesting;
async function suggestAccounts(typed) {
  suggesting?.abort();
  const { signal } = (suggesting = new AbortController());
  const query = new URLSearchParams({ q: typed, trader: fields.trader?.value ?? "" });
  try {
    const options = { signal, redirect: "error" };
    const response = await fetch(`${fields.account.dataset.options}?${query}`, options);
    if (response.ok) one("#accounts").innerHTML = await response.text();
  } catch (error) {
    if (!signal.aborted) console.warn(error);
  }
}

// In whole units of the last decimal place, so that no float is rounded into a price.
function step(field, size, count) {
  const places = Math.max(...[size, field.value].map((text) => text.split(".")[1]?.length ?? 0));
  const units = (text) => Math.round(Number(text) * 10 ** places);
  const stepped = units(field.value || field.placeholder) + count * units(size);
  const isLots = field.inputMode === "numeric";
  if (Number.isNaN(stepped) || (isLots ? stepped < 1 : !field.value)) return;
  field.value = (stepped / 10 ** places).toFixed(places);
  field.dispatchEvent(new Event("input", { bubbles: true }));
}

function onKey(event) {
  const { key, target, ctrlKey, metaKey, altKey } = event;
  if (key === "Enter" && event.repeat) return event.preventDefault();
  if (!target.inputMode || ctrlKey || metaKey || altKey) return;
  const count = { ArrowUp: 1, ArrowDown: -1 }[key];
  const side = target.form === ticket && { b: "1", s: "-1" }[key];
  if (!count && !side) return;
  event.preventDefault();
  const tick = target.form.dataset.tick ?? view.tick;
  if (count) return step(target, target.inputMode === "numeric" ? "1" : tick, count);
  fields.side.value = side;
  arrange();
}

function open(dialog) {
  const form = dialog.querySelector("form");
  form.reset();
  clearErrors(form);
  for (const name of dialog.querySelectorAll("[data-instrument]")) say(name, view.instrument);
  if (form.elements.instrument) form.elements.instrument.value = view.instrument;
  return form;
}

export function ask(id) {
  if (!ticket) return;
  open(one(id));
  one(id).showModal();
}

// The lots stay empty unless typed: the order may fill while the dialog is open.
export function amend(row) {
  const form = open(one("#amend"));
  const { key, order, lots, limit, trigger, tick } = row.dataset;
  form.action = `${row.querySelector("a").pathname}amend/`;
  form.dataset.tick = tick;
  form.querySelector("h2").textContent = `Order ${key}: ${order}`;
  form.elements.lots.placeholder = lots;
  for (const [name, value] of Object.entries({ price: limit, trigger })) {
    form.elements[name].value = value;
    form.elements[name].closest("label").hidden = !value;
  }
  one("#amend").showModal();
  document.activeElement.select?.();
}

export const cancel = (row) => send(`${row.querySelector("a").pathname}cancel/`, {});

if (ticket) {
  fields.account.value = remembered("account") ?? fields.account.value;
  arrange();
  ticket.addEventListener("input", ({ target }) => {
    arrange();
    if (target === fields.account) suggestAccounts(target.value);
  });
  fields.account.addEventListener("focus", () => {
    fields.account.select();
    suggestAccounts("");
  });
  ticket.addEventListener("submit", async (event) => {
    event.preventDefault();
    const data = new FormData(ticket);
    if (!(await send(ticket.action, data, ticket))) return;
    remember("account", data.get("account"));
    // So that a second Enter sends nothing, unless the next order is being typed already.
    if (fields.lots.value === data.get("lots")) fields.lots.value = fields.display_lots.value = "";
    arrange();
  });
  for (const dialog of screen.querySelectorAll("dialog")) {
    dialog.querySelector("[data-close]").addEventListener("click", () => dialog.close());
    dialog.addEventListener("submit", async (event) => {
      event.preventDefault();
      const form = event.target;
      if (await send(form.action, new FormData(form, event.submitter), form)) dialog.close();
    });
  }
  screen.addEventListener("keydown", onKey);
  one("#ask-quote").addEventListener("click", () => ask("#quote"));
  one("#ask-cancel-all").addEventListener("click", () => ask("#cancel-all"));
}
