// Notices and downloads: see dashboard/page/bridge.py.
const NOTICE_MS = 6000;

export function render({ model }) {
  const tray = Object.assign(document.createElement("div"), { className: "notices" });

  function notice({ text, error }) {
    for (const old of [...tray.children]) if (old.firstChild.textContent === text) old.remove();
    const box = Object.assign(document.createElement("div"), { role: error ? "alert" : "status" });
    const close = Object.assign(document.createElement("button"), { textContent: "×", ariaLabel: "Dismiss" });
    close.onclick = () => box.remove();
    box.append(text, close);
    tray.append(box);
    if (tray.children.length > 3) tray.firstChild.remove();
    if (!error) setTimeout(() => box.remove(), NOTICE_MS);
  }

  function file({ name, content }) {
    const text = atob(content), bytes = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
    const href = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
    Object.assign(document.createElement("a"), { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }

  Bokeh.documents.at(-1)?.on_event("connection_lost", () =>
    notice({ text: "The connection to the server is lost, so the page is not updating. Reload it.", error: true }),
  );
  model.on("msg:custom", (message) => ({ notice, file })[message.kind](message));
  gate(model).send({});
  return tray;
}
