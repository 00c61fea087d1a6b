// Sends a form without leaving the screen, and shows the answer.

import { refresh, screen } from "./feed.js";

const SHOWN_FOR_MS = 8000;
const NO_ANSWER =
  "No answer came, so this may or may not have been done. Sending it again unchanged is safe.";

// A request keeps its ID until it is answered, so that the market can tell a repeat.
const unanswered = new Map();
const busy = new Set();
let fading;

const newId = () =>
  [...crypto.getRandomValues(new Uint32Array(4))].map((part) => part.toString(36)).join("");

// Says whether it was done. Errors go beside the fields of `form`, if there is one.
export async function send(url, data, form) {
  if (busy.has(url)) return false;
  busy.add(url);
  form?.setAttribute("aria-busy", "true");
  const body = new URLSearchParams(data);
  const request = `${url}?${body}`;
  if (!unanswered.has(request)) unanswered.set(request, newId());
  body.set("client_order_id", unanswered.get(request));
  body.set("csrfmiddlewaretoken", screen.querySelector("[name=csrfmiddlewaretoken]").value);
  const answer = await post(url, body);
  if (!answer.is_in_doubt) unanswered.delete(request);
  busy.delete(url);
  form?.removeAttribute("aria-busy");
  if (form) clearErrors(form);
  showAnswer(answer, form);
  refresh();
  return !answer.errors;
}

async function post(url, body) {
  try {
    const headers = { Accept: "application/json" };
    const response = await fetch(url, { method: "POST", body, headers, redirect: "manual" });
    if (response.type === "opaqueredirect" || [403, 404].includes(response.status)) {
      return { errors: { all: ["Nothing was done. Reload the page, or log in again."] } };
    }
    return await response.json();
  } catch {
    return { errors: { all: [NO_ANSWER] }, is_in_doubt: true };
  }
}

function showAnswer({ message, errors, fell_short }, form) {
  if (!errors) return tell(message, fell_short ? "warning" : "good");
  const boxes = form?.querySelector(".boxes");
  const sentences = Object.entries(errors).flatMap(([name, texts]) => {
    const field = form?.elements[name];
    field?.setAttribute?.("aria-invalid", "true");
    const label = field?.labels?.[0]?.firstChild.textContent;
    return texts.map((text) => (label ? `${label}: ${text}` : text));
  });
  if (!boxes) return tell(sentences.join(" "), "bad");
  tell("", "quiet");
  const note = Object.assign(document.createElement("p"), { className: "errorlist", role: "alert" });
  note.textContent = sentences.join(" ");
  boxes.append(note);
  note.scrollIntoView({ block: "nearest" });
  form.querySelector("[aria-invalid]")?.focus();
}

export function clearErrors(form) {
  form.querySelector(".errorlist")?.remove();
  for (const field of form.querySelectorAll("[aria-invalid]")) field.removeAttribute("aria-invalid");
}

function tell(text, tone) {
  const answer = screen.querySelector("#answer");
  answer.className = `notice ${tone}`;
  answer.textContent = text;
  clearTimeout(fading);
  fading = setTimeout(() => answer.replaceChildren(), SHOWN_FOR_MS * (tone === "bad" ? 3 : 1));
}
