// Follows html.js, and adds what the export tools need from the browser: see dashboard/export/extension.py.
const renderHtml = render;

render = ({ model, el }) => {
  const root = renderHtml({ model, el });

  // A panel opens over the page when the server first sends it, and tells the server when it is dismissed.
  model.on("html", () => {
    const panel = root.querySelector("[popover]");
    if (!panel || panel.wasShown || !panel.isConnected) return;
    panel.wasShown = true;
    panel.showPopover();
    panel.focus();
    panel.addEventListener("beforetoggle", () => panel.querySelector("[data-action=close]").click());
    // Focus goes back to the button that opened the panel.
    panel.querySelector("[data-action=close]").addEventListener("click", () => {
      if (panel.matches(":focus-within")) root.querySelector(`[data-action=${panel.className}]`).focus();
    });
  });

  root.addEventListener(
    "click",
    ({ target }) => {
      const below = Math.min(Math.max(root.getBoundingClientRect().bottom, 0) + 10, innerHeight / 4);
      root.style.setProperty("--below", `${below}px`);
      // Only the browser knows the address that the page was opened by.
      if (target.dataset.action === "share") target.value = location.origin + location.pathname;
      if (target.readOnly) target.select();
    },
    { capture: true },
  );
  return root;
};
