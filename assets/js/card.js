// A card's frame: see Shell in dashboard/page/card.py.
export function render({ model }) {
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
