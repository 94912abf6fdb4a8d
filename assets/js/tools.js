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
  });

  root.addEventListener(
    "click",
    ({ target }) => {
      // Only the browser knows the address that the page was opened by.
      if (target.dataset.action === "share") target.value = location.origin + location.pathname;
      if (target.readOnly) target.select();
    },
    { capture: true },
  );
  return root;
};
