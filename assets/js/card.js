// A card's frame: see Shell in dashboard/page/card.py.

// Whenever anything resizes, Bokeh lays out every plot under the same root, hidden ones too: seconds, once a few
// tabs have been opened. CSS places the cards, so each can be a root for its own body and a leaf to the rest.
function isolateLayout(view) {
  Object.defineProperty(view, "layoutable_views", { value: [], configurable: true });
  view.compute_layout = () => {
    for (const body of view.child_views) {
      body.measure_layout();
      body.update_bbox();
      body._compute_layout();
      body.after_layout();
    }
  };
  view.invalidate_layout = () => {
    for (const each of [view, ...view.child_views]) each.update_layout();
    view.compute_layout();
  };
}

export function render({ model, view }) {
  isolateLayout(view);
  const link = gate(model);
  const card = document.createElement("section");
  const [head, body, foot] = ["head", "body", "foot"].map((name) =>
    Object.assign(document.createElement("div"), { className: name }),
  );
  body.append(model.get_child("body"));
  card.append(head, body, foot);
  const draw = () => {
    showIfNew(head, model.head);
    showIfNew(foot, model.foot);
    card.className = ["card", model.stale && "stale", model.lit && "lit"].filter(Boolean).join(" ");
    card.ariaLabel = head.querySelector("h3")?.firstChild.textContent.trim() ?? "";
    card.ariaBusy = model.stale;
    reveal(card, model.lit);
  };
  head.addEventListener("click", ({ target }) => {
    const button = target.closest("button[data-action]");
    if (button) link.send({ action: button.dataset.action, value: button.value });
  });
  const watcher = new IntersectionObserver((seen) => (model.on_screen = seen.at(-1).isIntersecting));
  watcher.observe(card);
  model.on("remove", () => watcher.disconnect());
  model.on(["head", "foot", "stale", "lit"], draw);
  draw();
  return card;
}
