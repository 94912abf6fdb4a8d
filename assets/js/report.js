// Draws a report's plots and works its sliders: see dashboard/export/report.py.
async function showReport({ figures, decks, packed }) {
  const value = await unpack(packed);
  const plots = new Map();

  // As Plot.show in dashboard/plotting/plot.py does on the live page.
  function draw(plot, state) {
    const { model } = plot;
    model.renderers.forEach(({ data_source, glyph }, index) => {
      data_source.data = state.tables[index];
      glyph.fill_color?.transform?.setv({ low: state.colours[0], high: state.colours[1] });
    });
    state.ranges?.forEach(([start, end], index) => {
      const range = [model.x_range, model.y_range][index], axis = [model.below, model.left][index][0];
      const isZoomed = range.reset_start != null && (range.start !== range.reset_start || range.end !== range.reset_end);
      range.setv({ reset_start: start, reset_end: end, ...(isZoomed ? {} : { start, end }) });
      const labels = state.labels[index];
      plot.tickers[index] ??= axis.ticker;
      if (!labels && axis.ticker === plot.tickers[index]) return;
      const FixedTicker = Bokeh.Models.FixedTicker;
      const ticker = labels ? new FixedTicker({ ticks: labels.map(([at]) => at) }) : plot.tickers[index];
      axis.setv({ ticker, major_label_overrides: new Map(labels ?? []) });
    });
  }

  async function embed(card) {
    const views = await Bokeh.embed.embed_item(figures[card.id], card.querySelector(".body"));
    const [view] = views.roots;
    return { view, model: view.model, tickers: [] };
  }

  async function show(frame) {
    const drawn = Object.entries(value(frame)).map(async ([id, state]) => {
      const element = document.getElementById(id);
      if (typeof state === "string") return morph(element, state);
      element.hidden = state === null;
      if (state === null) return;
      morph(element.querySelector(".head"), state.head);
      morph(element.querySelector(".foot"), state.foot);
      if (!plots.has(id)) plots.set(id, embed(element));
      draw(await plots.get(id), state);
    });
    await Promise.all(drawn);
  }

  // A canvas is not laid out again for paper, so a picture of it, which scales, is printed in its place.
  const drawnPlots = new Map();
  addEventListener("beforeprint", () => {
    for (const [id, { view }] of drawnPlots) {
      const card = document.getElementById(id);
      if (card.hidden) continue;
      const { canvas } = view.export("png");
      canvas.removeAttribute("style");
      card.querySelector(".picture").replaceChildren(canvas);
    }
  });

  const started = decks.map(({ id, frames, labels, start }) => {
    const slider = document.getElementById(id);
    let isBusy = false, shown = null;
    // However fast the slider moves, only its latest place is drawn.
    async function follow() {
      if (isBusy) return;
      isBusy = true;
      for (let at; (at = slider ? slider.valueAsNumber : start) !== shown; shown = at) {
        if (slider) slider.nextElementSibling.value = slider.ariaValueText = labels[at];
        await show(frames[at]);
        for (const [id, plot] of plots) drawnPlots.set(id, await plot);
      }
      isBusy = false;
    }
    slider?.addEventListener("input", follow);
    return follow();
  });
  await Promise.all(started);
  document.querySelector("main").ariaBusy = false;
}

showReport(JSON.parse(document.getElementById("report-data").textContent));
