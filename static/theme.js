// Runs before the page is drawn, so that the wrong theme never shows.
(() => {
  const apply = () => {
    const theme = localStorage.getItem("theme") ?? "system";
    document.documentElement.dataset.theme = theme;
    for (const choice of document.querySelectorAll("[name=theme]")) {
      choice.checked = choice.value === theme;
    }
  };
  apply();
  document.addEventListener("DOMContentLoaded", apply);
  window.addEventListener("storage", apply);
  document.addEventListener("change", ({ target }) => {
    if (target.name === "theme") {
      localStorage.setItem("theme", target.value);
      apply();
    }
  });
})();
