// Draggable antennas: see dashboard/page/track.py.
const KEY_STEPS = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1, PageDown: -10, PageUp: 10 };
const KEY_STEP_WL = 0.01;
// A press that moves less than this only selects.
const SLOP_PX = 3;

const quoted = (text) => String(text).replace(/[&<>"]/g, (c) => `&#${c.charCodeAt(0)};`);
const percent = (rail, x) => (100 * (x - rail.range[0])) / (rail.range[1] - rail.range[0]);

// The point nearest to x that is on the track and clear of the other antennas; null if there is none.
function nearestFree(rail, others, x) {
  const isFree = (p) => p >= -1e-10 && p <= rail.span + 1e-10 && others.every((o) => Math.abs(p - o) >= rail.spacing - 1e-10);
  const edges = others.flatMap((o) => [o - rail.spacing, o + rail.spacing]);
  const free = [x, 0, rail.span, ...edges].filter(isFree).sort((a, b) => Math.abs(a - x) - Math.abs(b - x));
  return free.length ? Math.min(Math.max(Number(free[0].toFixed(12)), 0), rail.span) : null;
}

function ticks([low, high]) {
  const rough = (high - low) / 16, power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, i) => Number(((first + i) * step).toPrecision(10)));
}

function rowHtml(rail, row) {
  const marks = row.x.map(
    (x, i) =>
      `<svg x="${percent(rail, x)}%" y="50%"><path d="${row.shape}" transform="scale(.8)">` +
      `<title>${quoted(row.label)}, antenna ${i + 1}: ${x.toFixed(3)} λ</title></path></svg>`,
  );
  return `<svg class="marks" aria-hidden="true" opacity="${row.alpha}" stroke="${row.colour}"
    fill="${row.hollow ? "white" : row.colour}">${marks.join("")}</svg>`;
}

function handlesHtml(rail, row, layout, selected) {
  const name = rail.title ? `${quoted(rail.title)} antenna` : "Antenna";
  return layout
    .map(
      (x, i) => `<div class="handle${i === selected ? " selected" : ""}" role="slider" tabindex="0"
        data-rail="${rail.key}" data-index="${i}" aria-label="${name} ${i + 1}" aria-valuenow="${x}"
        aria-valuemin="${Math.min(0, x)}" aria-valuemax="${Math.max(rail.span, x)}" aria-disabled="${!rail.movable}"
        aria-valuetext="${x.toFixed(3)} wavelengths" title="${name} ${i + 1}: ${x.toFixed(3)} λ"
        style="left:${percent(rail, x)}%;--colour:${row.colour};opacity:${row.alpha}"></div>`,
    )
    .join("");
}

// A rail's three parts, apart so that a drag parses only the handles again.
function railParts(rail, layout, selected) {
  const held = rail.rows.find((row) => row.label === rail.held);
  const line = (kind, label, content, tip = "") =>
    `<div class="${kind}"><span class="name" title="${quoted(tip)}">${label}</span><div class="lane">${content}</div></div>`;
  const span = `<i class="span" style="left:${percent(rail, 0)}%;right:${100 - percent(rail, rail.span)}%"></i>`;
  const handles = held ? handlesHtml(rail, held, layout, selected) : "";
  const marks = ticks(rail.range).map((x) => `<span style="left:${percent(rail, x)}%">${x}</span>`);
  return [
    line("held", `<b>${quoted(rail.title)}</b> ${quoted(rail.held)}`, span + handles, held?.tip),
    rail.rows.map((row) => (row === held ? "" : line("row", quoted(row.label), rowHtml(rail, row), row.tip))).join(""),
    line("axis", "", marks.join("")),
  ];
}

export function render({ model }) {
  const root = document.createElement("div");
  let layouts = {}; // the handles' positions: ours while a move is under way, otherwise the server's
  let rails = [];
  let selection = null, drag = null, gesture = 0, keyed = null;
  const railOf = (key) => rails.find((rail) => rail.key === key);
  const handleOf = ({ rail, index }) => root.querySelector(`[data-rail="${rail}"][data-index="${index}"]`);
  const placeOf = (handle) => ({ rail: handle.dataset.rail, index: Number(handle.dataset.index) });

  function draw() {
    rails = JSON.parse(model.rails);
    if (!drag?.hasMoved && !(link.busy && selection?.hasMoved)) {
      const held = (rail) => rail.rows.find((row) => row.label === rail.held)?.x ?? [];
      layouts = Object.fromEntries(rails.map((rail) => [rail.key, [...held(rail)]]));
    }
    if (!link.busy && !drag) {
      const rail = rails.find((rail) => rail.selected != null);
      selection = rail ? { rail: rail.key, index: rail.selected } : null;
    }
    // The scale holds during a drag, or the handle would slide from under the pointer.
    const shown = rails.map((rail) => (drag?.rail === rail.key ? { ...rail, range: drag.range } : rail));
    const selected = (rail) => (selection?.rail === rail.key ? selection.index : null);
    const frame = ({ key, title }) =>
      `<div class="rail" id="${key}" role="group" aria-label="${quoted(title)} track">${"<div></div>".repeat(3)}</div>`;
    showIfNew(root, shown.map(frame).join(""));
    shown.forEach((rail, r) =>
      railParts(rail, layouts[rail.key], selected(rail)).forEach((html, i) => showIfNew(root.children[r].children[i], html)),
    );
  }
  const link = gate(model, draw);

  // Antennas may pass each other. They stay numbered along the track, so the selection follows the moved one.
  function move({ rail: key, index }, wanted) {
    const rail = railOf(key), from = layouts[key][index];
    const others = layouts[key].filter((_, i) => i !== index);
    const x = rail.movable ? nearestFree(rail, others, wanted) : null;
    if (x === null || Math.abs(x - from) < 1e-9) return false;
    layouts[key] = [...others, x].sort((a, b) => a - b);
    selection = { rail: key, index: layouts[key].indexOf(x), hasMoved: true };
    link.stream({ rail: key, index: selection.index, layouts: structuredClone(layouts), gesture });
    return true;
  }

  function follow() {
    draw();
    handleOf(selection)?.focus({ preventScroll: true });
  }

  root.addEventListener("pointerdown", (event) => {
    const lane = event.target.closest(".held .lane");
    if (!lane || event.button !== 0) return;
    // Close antennas overlap, so take the nearest, not the topmost.
    const distance = (handle) => {
      const { left, width } = handle.getBoundingClientRect();
      return Math.abs(left + width / 2 - event.clientX);
    };
    const [handle] = [...lane.querySelectorAll(".handle")].sort((a, b) => distance(a) - distance(b));
    if (!handle || distance(handle) > 24) return;
    event.preventDefault();
    const place = placeOf(handle);
    gesture += 1;
    drag = { ...place, range: railOf(place.rail).range, width: lane.clientWidth, px: event.clientX, from: layouts[place.rail][place.index] };
    root.setPointerCapture(event.pointerId);
    handle.focus({ preventScroll: true });
    select(place);
  });
  root.addEventListener("pointermove", (event) => {
    if (!drag || (!drag.hasMoved && Math.abs(event.clientX - drag.px) < SLOP_PX)) return;
    const x = drag.from + ((event.clientX - drag.px) / drag.width) * (drag.range[1] - drag.range[0]);
    if (move(drag, Number(x.toFixed(3)))) {
      Object.assign(drag, selection);
      follow();
    }
  });
  root.addEventListener("lostpointercapture", (event) => {
    if (event.target !== root) return;
    drag = null;
    draw();
  });

  function select(place) {
    if (selection?.rail === place.rail && selection.index === place.index) return;
    selection = { ...place, hasMoved: selection?.hasMoved };
    link.send(place);
    draw();
  }
  root.addEventListener("focusin", ({ target }) => target.role === "slider" && !drag && select(placeOf(target)));
  root.addEventListener("keydown", (event) => {
    if (event.target.role !== "slider" || event.altKey || event.ctrlKey || event.metaKey) return;
    const place = placeOf(event.target), rail = railOf(place.rail), x = layouts[place.rail][place.index];
    const step = KEY_STEPS[event.key] * KEY_STEP_WL * (event.shiftKey ? 10 : 1);
    const wanted = { Home: 0, End: rail.span }[event.key] ?? x + step;
    if (Number.isNaN(wanted)) return;
    event.preventDefault();
    // A held key is one undo step.
    if (!event.repeat || keyed !== event.key) gesture += 1;
    keyed = event.key;
    if (move(place, wanted)) follow();
  });

  model.on("rails", draw);
  draw();
  return root;
}
