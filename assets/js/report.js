// Draws a report's plots and works its sliders: see dashboard/export/report.py.

// A card's Bokeh plot. `show` does what Plot.show in dashboard/plotting/plot.py does on the live page.
class ReportPlot {
  constructor(card, { figure }) {
    // One view may be in several cards, but each model needs an id of its own.
    const root = JSON.parse(figure, (key, value) => (key === "id" ? `${card.id}-${value}` : value));
    this.document = Bokeh.require("document").Document.from_json({ version: Bokeh.version, roots: [root] });
    [this.model] = this.document.roots();
    this.axes = [this.model.below[0], this.model.left[0]];
    this.tickers = this.axes.map((axis) => axis.ticker);
    this.body = card.querySelector(".body");
  }

  async show({ tables, colours, ranges, labels }) {
    this.model.renderers.forEach(({ data_source, glyph }, index) => {
      data_source.data = tables[index];
      glyph.fill_color?.transform?.setv({ low: colours[0], high: colours[1] });
    });
    ranges?.forEach(([start, end], index) => {
      const range = [this.model.x_range, this.model.y_range][index];
      const isZoomed = this.view && (range.start !== range.reset_start || range.end !== range.reset_end);
      range.setv({ reset_start: start, reset_end: end, ...(isZoomed ? {} : { start, end }) });
      this.label(index, labels[index]);
    });
    this.view ??= (await Bokeh.embed.add_document_standalone(this.document, this.body)).roots[0];
  }

  label(index, labels) {
    const axis = this.axes[index], plain = this.tickers[index];
    if (String(labels ?? "") === String([...axis.major_label_overrides])) return;
    const ticker = labels ? new (Bokeh.Models.get("FixedTicker"))({ ticks: labels.map(([at]) => at) }) : plain;
    axis.setv({ ticker, major_label_overrides: new Map(labels ?? []) });
  }

  picture() {
    return this.view?.export("png").canvas;
  }
}

// Stands in for the model that `render` in scene.js has on the live page.
class ReportScene {
  constructor(card, { painter, description }) {
    Object.assign(this, { painter, description, listeners: {} });
    card.querySelector(".body").append(render({ model: this }));
  }

  on(name, listener) {
    this.listeners[name] = listener;
  }

  show({ scene }) {
    this.scene = scene;
    this.listeners.scene();
  }
}

async function showReport({ cards, decks, packed }) {
  const value = await unpack(packed);
  const built = new Map();

  function update([id, state]) {
    const element = document.getElementById(id);
    if (typeof state === "string") return morph(element, state, (input) => input === document.activeElement);
    element.hidden = state === null;
    if (state === null) return;
    morph(element.querySelector(".head"), state.head);
    morph(element.querySelector(".foot"), state.foot);
    if (!built.has(element)) built.set(element, new (state.scene ? ReportScene : ReportPlot)(element, value(cards[id])));
    return built.get(element).show(state);
  }
  const show = (frame) => Promise.all(Object.entries(value(frame)).map(update));

  // A plot is not laid out again for paper, so a picture of it, which scales, is printed in its place.
  addEventListener("beforeprint", () => {
    for (const [card, body] of built) {
      const canvas = card.checkVisibility() && body.picture?.();
      if (!canvas) continue;
      canvas.removeAttribute("style");
      card.querySelector(".picture").replaceChildren(canvas);
    }
  });

  const started = decks.map(({ id, frames, labels, start }) => {
    const deck = document.querySelector(`[data-deck=${id}]`), slider = document.getElementById(id);
    let isBusy = false, shown = null, wanted = null;
    // However fast a slider moves, only its latest place is drawn.
    async function go(frame) {
      wanted = Number(frame);
      if (isBusy) return;
      isBusy = true;
      while (wanted !== shown) {
        shown = wanted;
        if (slider) slider.nextElementSibling.value = slider.ariaValueText = labels[shown];
        await show(frames[shown]);
      }
      isBusy = false;
    }
    const pick = (control) => go(control.closest("[data-frames]")?.dataset.frames.split(",")[control.value] ?? control.value);
    deck.addEventListener("input", ({ target }) => pick(target));
    deck.addEventListener("click", ({ target }) => {
      const button = target.closest("button[data-frame], [data-frames] button");
      if (button) "frame" in button.dataset ? go(button.dataset.frame) : pick(button);
    });
    return go(slider?.value ?? start);
  });
  addEventListener("keydown", (event) => {
    if (event.target.matches("input") || event.altKey || event.ctrlKey || event.metaKey) return;
    [...document.querySelectorAll("[data-hotkey]")].find((button) => button.dataset.hotkey === event.key)?.click();
  });
  await Promise.all(started);
  document.querySelector("main").ariaBusy = false;
}

showReport(JSON.parse(document.getElementById("report-data").textContent));
