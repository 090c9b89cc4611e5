"use strict";
// Names come from the user, so they reach the page only as textContent.
const replay = JSON.parse(document.getElementById("data").textContent);
const empty = {page: null, evicted: [], written: [], resident: [], slots: [], order: [], hand: 0};
const steps = [replay.start || empty, ...replay.steps]; // indexed by time
const lastTime = steps.length - 1;
const hasHand = replay.steps[0].hand !== null;
const hasAddresses = "address" in replay.steps[0];
const frames = Math.max(Math.min(replay.frames || 0, 16), ...steps.map(s => s.slots.length));
const answers = steps.map(() => []); // each time's cells, which are hidden until it comes
const headings = steps.map(() => []);
const STEP_MILLISECONDS = 1200; // long enough to see what changed
let time = 0;
let player = null; // the timer, while it plays

const byId = id => document.getElementById(id);
const frameName = number => replay.frame_names?.[number] ?? number;
const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

function add(parent, tag, text = "", attributes = {}) {
  const element = document.createElementNS(parent.namespaceURI, tag);
  element.textContent = text;
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return parent.appendChild(element);
}

function addRow(label, kind, cells, fill) {
  const row = add(byId("table"), "tr", "", {class: kind});
  add(row, "th", label, {scope: "row"});
  for (let t = replay.start ? 0 : 1; t <= lastTime; t++) {
    const cell = add(row, "td");
    const content = add(cell, "span");
    fill(content, steps[t], t);
    cell.addEventListener("click", () => moveTo(t));
    cells[t].push(cell);
  }
}

function addTextRow(label, kind, cells, text) {
  addRow(label, kind, cells, (content, step, t) => { content.textContent = text(step, t); });
}

function addFrameRow(number) {
  addRow(`frame ${frameName(number)}`, "frame", answers, (content, step) => {
    const slot = step.slots[number];
    if (!slot) return;
    content.textContent = slot.page;
    if (slot.state) add(content, "small", `(${slot.state})`);
    content.parentNode.classList.toggle("loaded", step.fault && slot.page === step.page);
    content.parentNode.classList.toggle("hand", step.hand === number);
  });
}

function drawTable() {
  addTextRow("time", "time", headings, (step, t) => t);
  const marked = (text, step) => (text ?? "") + (step.write ? ":w" : "");
  if (hasAddresses) {
    addTextRow("address", "address", headings, step => marked(step.address, step));
    addTextRow("page", "page", answers, step => step.page ?? "");
    addTextRow("offset", "offset", answers, step => step.offset ?? "");
  } else {
    addTextRow("reference", "reference", headings, step => marked(step.page, step));
  }
  for (let number = 0; number < frames; number++) addFrameRow(number);
  if (replay.tlb_entries)
    addTextRow("TLB", "tlb", answers, (step, t) => t === 0 ? "" : step.tlb_hit ? "hit" : "miss");
  addTextRow("fault", "fault", answers, step => step.fault ? "F" : "");
  addTextRow("victim", "victim", answers, step => step.evicted.join(","));
  if (steps.some(step => step.write || step.written.length))
    addTextRow("written", "written", answers, step => step.written.join(","));
  if (hasAddresses) {
    addTextRow("in frame", "in-frame", answers,
               step => step.page ? frameName(step.slots.findIndex(s => s?.page === step.page)) : "");
    addTextRow("physical", "physical", answers, step => step.physical ?? "");
  }
  const depth = Math.max(...steps.map(step => step.order.length));
  for (let rank = 0; rank < depth; rank++)
    addTextRow(rank ? "" : replay.order_name, "order", answers, step => step.order[rank] ?? "");
}

// Text shrinks until it fits its circle.
function addLabel(parent, text, y, size, room) {
  add(parent, "text", text, {y, "font-size": Math.min(size, room / (0.62 * text.length || 1))});
}

function drawClock(step) {
  const clock = byId("clock");
  const ring = 135;
  const radius = Math.min(40, 0.9 * ring * Math.sin(Math.PI / Math.max(frames, 2)));
  clock.replaceChildren();
  add(clock, "circle", "", {r: ring, class: "ring"});
  for (let number = 0; number < frames; number++) {
    const angle = 2 * Math.PI * number / frames;
    const at = r => ({x: r * Math.sin(angle), y: -r * Math.cos(angle)});
    const slot = step.slots[number];
    const kind = slot && slot.page === step.page ? (step.fault ? "loaded" : "used") : "";
    const group = add(clock, "g", "",
                      {class: `slot ${kind}`, transform: `translate(${at(ring).x} ${at(ring).y})`});
    add(group, "circle", "", {r: radius});
    add(clock, "text", frameName(number),
        {...at(ring + radius + 12), class: "number", "font-size": Math.min(13, 1.4 * radius)});
    if (!slot) continue;
    addLabel(group, slot.page, slot.state ? -0.2 * radius : 0, 0.7 * radius, 1.7 * radius);
    if (slot.state) addLabel(group, slot.state, 0.45 * radius, 0.38 * radius, 1.5 * radius);
  }
  if (hasHand) {
    const tip = -(ring - radius - 4);
    add(clock, "path", "", {
      id: "hand",
      transform: `rotate(${360 * step.hand / frames})`,
      d: `M-3 8 V${tip + 18} H-9 L0 ${tip} L9 ${tip + 18} H3 V8 Z`,
    });
  }
  clock.setAttribute("aria-label", `The frames hold ${step.resident.join(", ") || "nothing"}.` +
                     (hasHand ? ` The hand is at frame ${frameName(step.hand)}.` : ""));
}

function describe(step) {
  if (time === 0) return `Time 0: ${replay.start_legend || "memory is empty"}`;
  const access = step.write ? "writing" : "reading";
  return `Time ${time}: ${access} page ${step.page} ${step.fault ? "faults" : "hits"}`;
}

function describeHits(past) {
  if (past.length === 0) return "";
  const hits = past.filter(step => !step.fault).length;
  const tlbHits = past.filter(step => step.tlb_hit).length;
  return `${counted(hits, "hit")}, a hit ratio of ${(100 * hits / past.length).toFixed(1)}%.` +
      (replay.tlb_entries ? ` ${counted(tlbHits, "hit")} in the modelled TLB.` : "");
}

function show(wanted) {
  time = Math.max(0, Math.min(wanted, lastTime));
  steps.forEach((_, t) => {
    for (const cell of answers[t]) cell.classList.toggle("future", t > time);
    for (const cell of [...headings[t], ...answers[t]]) cell.classList.toggle("current", t === time);
  });
  const column = headings[time][0];
  byId("scroller").scrollLeft = column ? column.offsetLeft - byId("scroller").clientWidth / 2 : 0;
  drawClock(steps[time]);

  const past = steps.slice(1, time + 1);
  const written = past.reduce((sum, step) => sum + step.written.length, 0);
  byId("moment").textContent = describe(steps[time]);
  byId("story").textContent = steps[time].explanation || "";
  byId("totals").textContent = `So far: ${counted(past.filter(s => s.fault).length, "fault")} and ` +
      `${counted(written, "write-back")} in ${time} of ${counted(lastTime, "reference")}.`;
  byId("hits").textContent = describeHits(past);
  byId("slider").value = time;
}

function pause() {
  clearInterval(player);
  player = null;
  byId("play").textContent = "Play";
}

function advance() {
  show(time + 1);
  if (time === lastTime) pause();
}

// At the end, it plays again from the start.
function playOrPause() {
  if (player !== null) return pause();
  byId("play").textContent = "Pause";
  player = setInterval(advance, STEP_MILLISECONDS);
  if (time === lastTime) show(0);
  else advance();
}

// A move by hand stops the playing.
function moveTo(wanted) {
  pause();
  show(wanted);
}

function nearestFault(direction) {
  let t = time + direction;
  while (t > 0 && t < lastTime && !steps[t].fault) t += direction;
  return t;
}

const moves = {
  ArrowRight: () => time + 1,
  ArrowLeft: () => time - 1,
  ArrowDown: () => nearestFault(1),
  ArrowUp: () => nearestFault(-1),
  Home: () => 0,
  End: () => lastTime,
};
document.addEventListener("keydown", event => {
  if (event.altKey || event.ctrlKey || event.metaKey) return;
  if (event.key === " " && event.target.tagName !== "BUTTON") playOrPause(); // that presses itself
  else if (Object.hasOwn(moves, event.key)) moveTo(moves[event.key]());
  else return;
  event.preventDefault();
});
byId("play").addEventListener("click", playOrPause);
const buttons = {first: "Home", back: "ArrowLeft", next: "ArrowRight", last: "End"};
for (const [id, key] of Object.entries(buttons))
  byId(id).addEventListener("click", () => moveTo(moves[key]()));
byId("slider").max = lastTime;
byId("slider").addEventListener("input", event => moveTo(Number(event.target.value)));

document.title = byId("title").textContent =
    replay.policy + (replay.frames ? ` with ${counted(replay.frames, "frame")}` : "");
byId("subtitle").textContent = (replay.source ? `${replay.source}: ` : "") +
    `${counted(lastTime, "reference")}, replayed on PageLab's ${replay.engine} engine`;
byId("key").textContent = [
  "Bold on orange: just loaded.",
  hasHand && "\u25B8 The hand.",
  replay.legend && `In brackets: ${replay.legend}.`,
  replay.order_legend && `The ${replay.order_name}: ${replay.order_legend}.`,
  replay.frames_legend && `Frames: ${replay.frames_legend}.`,
  replay.tlb_entries && `The TLB is modelled: ${replay.tlb_policy.toUpperCase()}, with room for ` +
      `${replay.tlb_entries}` +
      (replay.tlb_ways < replay.tlb_entries ? `, in sets of ${replay.tlb_ways}.` : "."),
].filter(Boolean).join(" ");
byId("convention").textContent = replay.convention && `Convention: ${replay.convention}`;
drawTable();
show(0);
