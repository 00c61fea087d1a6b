// A browser offers the clipboard only over TLS or on localhost. Elsewhere a click selects the text.
const copy = document.getElementById("copy");
copy.hidden = !navigator.clipboard;
copy.addEventListener("click", async () => {
  await navigator.clipboard.writeText(document.getElementById("secret").textContent.trim());
  copy.textContent = "Copied";
});
