// Brings an element up to date by changing only what differs, so that focus, a selection of text
// and the scroll position all stay. Rows are matched by `data-key`, and anything else by its place.

// The page itself sets these, and the server knows nothing of them.
const KEPT = new Set(["aria-current", "data-chosen"]);
const isStill = matchMedia("(prefers-reduced-motion: reduce)");

export function patch(element, html) {
  const template = document.createElement("template");
  template.innerHTML = html;
  patchChildren(element, template.content);
}

const keyOf = (node) => node.dataset?.key;

function patchChildren(parent, model) {
  const wanted = [...model.childNodes];
  const keys = new Set(wanted.map(keyOf));
  const keyed = new Map();
  for (const node of [...parent.childNodes].filter(keyOf)) {
    if (keys.has(keyOf(node))) keyed.set(keyOf(node), node);
    else node.remove();
  }
  let next = parent.firstChild;
  for (const node of wanted) {
    const isAlike = next?.nodeName === node.nodeName && !keyOf(next);
    const match = keyOf(node) ? keyed.get(keyOf(node)) : isAlike && next;
    if (match) patchNode(match, node);
    if (match && match === next) next = next.nextSibling;
    else parent.insertBefore(match || node, next);
  }
  while (next) {
    const spare = next;
    next = next.nextSibling;
    spare.remove();
  }
}

function patchNode(node, model) {
  if (node.isEqualNode(model)) return;
  if (node.nodeType !== Node.ELEMENT_NODE) {
    node.nodeValue = model.nodeValue;
    return;
  }
  for (const { name } of [...node.attributes]) {
    if (!model.hasAttribute(name) && !KEPT.has(name)) node.removeAttribute(name);
  }
  for (const { name, value } of model.attributes) {
    if (node.getAttribute(name) !== value) node.setAttribute(name, value);
  }
  if ("flash" in node.dataset && !isStill.matches) {
    node.animate({ backgroundColor: ["var(--warning-wash)", "transparent"] }, 900);
  }
  patchChildren(node, model);
}
