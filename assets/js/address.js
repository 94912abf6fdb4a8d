// Keeps the address in step with the session: see dashboard/export/address.py.
// Browsers refuse more than about ten changes of address a second.
const PAUSE_MS = 150;
const STORE = "mcmodel-link";

export function render({ model }) {
  let timer = null, written = "";
  function write() {
    if (timer !== null || model.query === written) return;
    written = model.query;
    timer = setTimeout(() => ((timer = null), write()), PAUSE_MS);
    attempt(() => history.replaceState(history.state, "", `?${written}`));
  }
  // Storage may be full or forbidden. A reload then says what it could not restore.
  function attempt(action) {
    try {
      return action();
    } catch (error) {
      console.warn(error);
    }
  }
  model.on("query", write);
  model.on("kept", () => attempt(() => sessionStorage.setItem(STORE, JSON.stringify(model.kept))));
  if (model.wanted.length) gate(model).send({ found: attempt(() => JSON.parse(sessionStorage.getItem(STORE))) ?? {} });
  write();
}
