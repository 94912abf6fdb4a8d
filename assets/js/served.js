// What the page may do only when it has the browser's tab to itself: see Served in dashboard/page/bridge.py.

// While it paints, Bokeh keeps rewriting style sheets and then asking the style engine about them, which takes
// most of each frame. This page styles no plot through CSS, so it can do without both. These are Bokeh's
// internals: under a build that lacks one, the page is only slower.
function tune(module, name, change) {
  try {
    change(Bokeh.require(module)[name].prototype);
  } catch (error) {
    console.warn(`Bokeh's ${name} was not tuned.`, error);
  }
}

tune("core/visuals/visual", "VisualProperties", (visuals) => (visuals._get_css_value = () => ""));

// Only relative font sizes need it, and ours are in pixels.
tune("models/plots/plot_canvas", "PlotView", (view) => Object.defineProperty(view, "base_font_size", { get: () => 12 }));

tune("core/dom", "InlineStyleSheet", (sheet) => {
  const update = sheet._update;
  sheet._update = function (css) {
    if (css !== this.el.textContent) update.call(this, css);
  };
});

export function render() {
  const viewport = { name: "viewport", content: "width=device-width, initial-scale=1" };
  document.head.append(Object.assign(document.createElement("meta"), viewport));
  document.body.style.background = "#f2f4f7";
}
