// Every page works without this file. It is a module, so a page's own script can reuse its names.

const one = (selector) => document.querySelector(selector);
const all = (selector) => [...document.querySelectorAll(selector)];

// Keys. templates/core/_keys.html lists them for the user.

const KEYS = {
  "/": () => (one("#filters input") ?? one("#search"))?.select(),
  j: () => stepThroughRows(1),
  k: () => stepThroughRows(-1),
  x: () => document.activeElement.closest("tr")?.querySelector(".pick input")?.click(),
  "]": () => one("#next-page")?.click(),
  "[": () => one("#previous-page")?.click(),
  m: goToMenu,
  "?": () => one("#keys").togglePopover(),
};

document.addEventListener("keydown", (event) => {
  const action = actionFor(event);
  if (action) {
    event.preventDefault();
    action();
  }
});

function actionFor({ key, target, ctrlKey, metaKey, altKey }) {
  if (ctrlKey || metaKey || altKey) {
    return key === "k" && !altKey && (() => one("#search")?.select());
  }
  if (key === "Escape") return target.closest(".search, #filters") && (() => target.blur());
  const step = { ArrowDown: 1, ArrowUp: -1 }[key];
  if (step && target.closest(".search")) return () => moveFocus(all("#search, .search a"), step);
  if (step && target.closest(".entries")) return () => moveFocus(menuLinks(), step);
  return !target.matches("input:not([type=checkbox]), select, textarea") && KEYS[key];
}

function moveFocus(stops, step, from = stops.indexOf(document.activeElement)) {
  stops[from + step]?.focus();
}

function stepThroughRows(step) {
  const rows = all("main tbody tr").filter((row) => row.querySelector("a"));
  const links = rows.map((row) => row.querySelector("a"));
  moveFocus(links, step, rows.indexOf(document.activeElement.closest("tr")));
}

// The menu keeps its folded sections, and the current page in view.

const menuLinks = () => all(".entries a").filter((link) => link.checkVisibility());

function goToMenu() {
  if (!one("#menu").checkVisibility()) one("#menu").showPopover();
  (one(".entries [open] [aria-current]") ?? menuLinks()[0])?.focus();
}

for (const section of all(".entries details")) {
  const key = `folded ${section.dataset.section}`;
  const isCurrent = section.querySelector("[aria-current]") !== null;
  section.open = isCurrent || !localStorage.getItem(key);
  section.firstElementChild.addEventListener("click", () => {
    localStorage.setItem(key, section.open ? "yes" : "");
  });
}
const current = one(".entries [aria-current]");
if (current) {
  const list = one(".entries");
  const hidden = current.getBoundingClientRect().bottom - list.getBoundingClientRect().bottom;
  if (hidden > 0) list.scrollTop = hidden + list.clientHeight / 2;
}

// Check boxes of rows, which belong to the form #selection.

document.addEventListener("change", ({ target }) => {
  if (target.matches("[data-select-all]")) {
    for (const box of all("[form=selection]")) box.checked = target.checked;
  }
  showSelection();
});
document.addEventListener("htmx:afterSettle", showSelection);
window.addEventListener("pageshow", showSelection);

function showSelection() {
  const counter = one("[data-selected-count]");
  const count = all("[form=selection]:checked").length;
  if (counter) counter.textContent = count ? `(${count})` : "";
  for (const box of all("[data-select-all]")) {
    box.checked = count > 0 && count === all("[form=selection]").length;
    box.indeterminate = count > 0 && !box.checked;
  }
}

document.addEventListener("htmx:sendError", () => showOffline(true));
document.addEventListener("htmx:afterOnLoad", () => showOffline(false));

function showOffline(isOffline) {
  one("#offline").hidden = !isOffline;
}

const fields = all(":is(.entry, #figures) .field :is(input, select, textarea)");
const firstToFill =
  fields.find((field) => field.getAttribute("aria-invalid")) ??
  one("[autofocus]") ??
  fields.find((field) => !field.value);
firstToFill?.focus();
