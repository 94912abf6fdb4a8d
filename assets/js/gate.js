// Messages to the server. Of a stream, such as a drag, one is in flight and only the newest waits.
function gate(model, onIdle = () => {}) {
  let sent = model.ack, waiting = null;
  const post = (message) => {
    sent = Math.max(sent, model.ack) + 1;
    model.send_msg({ ...message, number: sent });
  };
  const flush = () => {
    if (waiting) post(waiting);
    waiting = null;
  };
  model.on("ack", () => {
    if (model.ack < sent) return;
    if (waiting) flush();
    else onIdle();
  });
  return {
    send(message) {
      flush();
      post(message);
    },
    stream(message) {
      waiting = message;
      if (model.ack >= sent) flush();
    },
    get busy() {
      return waiting !== null || model.ack < sent;
    },
  };
}
