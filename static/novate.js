// Every page works without this file.

document.addEventListener("keydown", (event) => {
  const isTyping = event.target.matches("input, select, textarea");
  const filter = document.querySelector("#filters input");
  if (event.key === "/" && filter && !isTyping && !event.ctrlKey && !event.metaKey) {
    event.preventDefault();
    filter.select();
  }
});

document.addEventListener("htmx:sendError", () => showOffline(true));
document.addEventListener("htmx:afterOnLoad", () => showOffline(false));

function showOffline(isOffline) {
  document.getElementById("offline").hidden = !isOffline;
}

const fields = [...document.querySelectorAll(".entry .field :is(input, select)")];
const firstToFill =
  fields.find((field) => field.getAttribute("aria-invalid")) ?? fields.find((field) => !field.value);
firstToFill?.focus();
