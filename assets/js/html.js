// Live HTML: see Html in dashboard/page/component.py.
const PART_BYTES = 1_000_000;

const asBase64 = (blob) =>
  new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result.split(",")[1] ?? "");
    reader.onerror = reject;
    reader.readAsDataURL(blob);
  });

// The clipboard API needs https or localhost, and a classroom has neither.
async function copy(button) {
  let isCopied = true;
  try {
    await navigator.clipboard.writeText(button.dataset.copy);
  } catch {
    const field = Object.assign(document.createElement("textarea"), { value: button.dataset.copy });
    button.after(field);
    field.select();
    isCopied = document.execCommand("copy");
    field.remove();
    button.focus();
  }
  button.label ??= button.textContent;
  button.textContent = isCopied ? "Copied" : "Could not copy";
  setTimeout(() => (button.textContent = button.label), 1500);
}

export function render({ model, el }) {
  const root = document.createElement("div");
  root.className = "root";
  const touched = new Set(); // inputs whose change the server has not answered yet
  let typing = null, sliding = null, gesture = 0;

  const draw = () => {
    morph(root, model.html, (input) => input === typing || input === sliding || touched.has(input));
    const wanted = root.querySelector("[data-reveal]");
    reveal(root, wanted !== null);
  };
  const link = gate(model, () => {
    touched.clear();
    draw();
  });
  const message = (input) => ({
    action: input.dataset.action,
    key: input.dataset.key ?? "",
    value: input.type === "checkbox" ? input.checked : input.value,
    gesture,
  });

  async function upload(input) {
    const [file] = input.files, base = message(input);
    if (!file) return;
    const isTooLarge = file.size > model.esm_constants.max_file_bytes;
    for (let offset = 0; offset === 0 || (offset < file.size && !isTooLarge); offset += PART_BYTES) {
      const data = isTooLarge ? "" : await asBase64(file.slice(offset, offset + PART_BYTES));
      link.send({ ...base, file: { name: file.name, size: file.size, offset, data } });
    }
    input.value = ""; // so that the same file can be picked again
  }

  root.addEventListener("click", ({ target }) => {
    const button = target.closest("button[data-action]");
    if (button) link.send(message(button));
    const copier = target.closest("button[data-copy]");
    if (copier) copy(copier);
  });
  root.addEventListener("input", ({ target }) => {
    if (!target.dataset.action || target.type === "file") return;
    if (target.type !== "range") typing = target;
    else {
      sliding = target;
      touched.add(target);
      link.stream(message(target));
    }
  });
  root.addEventListener("change", ({ target }) => {
    if (!target.dataset.action) return;
    typing = sliding = null;
    if (target.type === "file") upload(target);
    else if (target.type !== "range") {
      touched.add(target);
      link.send(message(target));
    }
    gesture += 1;
  });
  root.addEventListener("focusout", () => (typing = sliding = null));
  root.addEventListener("keydown", (event) => {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!step || event.target.role !== "tab") return;
    const tabs = [...event.target.parentNode.querySelectorAll("[role=tab]")];
    const next = tabs.at((tabs.indexOf(event.target) + step) % tabs.length);
    event.preventDefault();
    next.focus();
    next.click();
  });

  const onKey = (event) => {
    const name = (event.ctrlKey || event.metaKey ? "Ctrl+" : "") + event.key;
    const button = [...root.querySelectorAll("[data-hotkey]")].find((b) => b.dataset.hotkey === name);
    const field = event.composedPath()[0];
    const isForField = field.matches?.(name.startsWith("Arrow") ? "input, select, textarea" : "input:not([type]), [type=text], textarea");
    if (!button || event.defaultPrevented || event.altKey || isForField || !button.getClientRects().length) return;
    event.preventDefault();
    button.click();
  };
  document.addEventListener("keydown", onKey);
  model.on("remove", () => document.removeEventListener("keydown", onKey));
  model.on("html", draw);
  draw();
  return root;
}
