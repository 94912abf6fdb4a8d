// A canvas on the live page: see Canvas in dashboard/tabs/lab_parts.py.
export function render({ model }) {
  const root = Object.assign(document.createElement("div"), { className: `scene ${model.painter}` });
  const canvas = Object.assign(document.createElement("canvas"), { role: "img", ariaLabel: model.description });
  const painter = new { WaveCanvas, PatternCanvas }[model.painter](canvas);
  root.append(canvas);
  if ("playing" in painter) {
    const button = document.createElement("button");
    const name = () => (button.textContent = painter.playing ? "Pause" : "Play");
    button.onclick = () => {
      painter.playing = !painter.playing;
      name();
    };
    name();
    root.append(button);
  }
  const draw = () => model.scene && painter.show(model.scene);
  model.on("scene", draw);
  model.on("remove", () => painter.destroy());
  draw();
  return root;
}
