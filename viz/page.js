// Builds the report from the data of page.cpp. Text is only ever set as text.
// It fires "scene" when another execution is shown, and "line" when an event's source line is marked.
"use strict";

const byId = (id) => document.getElementById(id);
const chosen = { entry: 0, scene: 0 };
// What the reader has ticked or unticked, by relation.
const wishes = new Map();
let report;

function append(parent, tag, attributes = {}, text = "") {
  const namespace = tag === "svg" ? "http://www.w3.org/2000/svg" : parent.namespaceURI;
  const element = document.createElementNS(namespace, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return parent.appendChild(element);
}

const classes = (flags) => Object.keys(flags).filter((name) => flags[name]).join(" ");
const announce = (name, detail) => document.dispatchEvent(new CustomEvent(name, { detail }));
const relationOf = (meaning) => report.relations.find(({ name }) => name === meaning.kind);
const isTicked = (name) => byId(`relation-${name}`).checked;

// Scrolls only the list, and never the page.
function reveal(item, list) {
  const [own, frame] = [item.getBoundingClientRect(), list.getBoundingClientRect()];
  const heading = list.querySelector("thead")?.offsetHeight ?? 0;
  if (own.top < frame.top + heading || own.bottom > frame.top + list.clientHeight) {
    list.scrollTop += own.top - frame.top - Math.max((list.clientHeight - own.height + heading) / 2, heading);
  }
}

function markEvent(group, line) {
  for (const marked of document.querySelectorAll(".marked")) marked.classList.remove("marked");
  group?.classList.add("marked");
  announce("line", line);
  const item = byId("source").children[line - 1];
  if (!item) return;
  item.classList.add("marked");
  reveal(item, byId("source"));
}

function drawLabel(group, meanings, [x, y]) {
  if (meanings.length === 0) return;
  const label = append(group, "text", { x, y: y + 3.5 });
  meanings.forEach(({ kind, text }, i) => {
    append(label, "tspan", { "data-relation": kind, style: `color: var(--${kind})` }, text + (i + 1 < meanings.length ? ", " : ""));
  });
}

function drawArrow(svg, arrow, scene) {
  // A cycle may stress a relation that is otherwise off. Its other pairs then wait for the reader's own tick.
  const meanings = arrow.meanings.filter(({ kind, isOptional }) => isTicked(kind) && (!isOptional || wishes.get(kind)));
  if (meanings.length === 0) return;
  const [{ kind, isStressed: strong }] = meanings;
  const group = append(svg, "g", {
    class: classes({ arrow: true, [relationOf(meanings[0]).line]: true, strong, faded: scene.stress && !strong && !arrow.isGround }),
    "data-ends": `${arrow.from} ${arrow.to}`,
    style: `color: var(--${kind})`,
  });
  const [start, ...rest] = arrow.curve;
  append(group, "path", { d: `M${start} C${rest.join(" ")}` });
  if (meanings.some((meaning) => meaning.kind !== "race")) {
    const [[fromX, fromY], [x, y]] = arrow.curve.slice(-2);
    const degrees = (Math.atan2(y - fromY, x - fromX) * 180) / Math.PI;
    append(group, "polygon", {
      points: strong ? "2,0 -9,5 -9,-5" : "0,0 -8,3.2 -8,-3.2",
      transform: `translate(${x} ${y}) rotate(${degrees})`,
    });
  }
  drawLabel(group, meanings.filter(({ isOptional }) => !isOptional), arrow.label);
  drawLabel(group, meanings.filter(({ isOptional }) => isOptional), arrow.optionalLabel);
}

function drawBox(svg, box) {
  const [[x, y], [width, height]] = [box.at, box.size];
  const group = append(svg, "g", {
    class: classes({ event: true, initial: box.initial, cycle: box.isStressed, faulty: box.faulty }),
    tabindex: 0,
  });
  if (box.hint) append(group, "title", {}, box.hint);
  append(group, "rect", { x: x - width / 2, y: y - height / 2, width, height, rx: 7 });
  const top = y + 4 - 5.5 * box.source.length;
  append(group, "text", { class: "label", x, y: top }, box.label);
  box.source.forEach((line, i) => append(group, "text", { class: "excerpt", x, y: top + 13 + 11 * i }, line));
  for (const type of ["mouseenter", "focus", "click"]) {
    group.addEventListener(type, () => markEvent(group, box.line));
  }
}

function drawScene(scene) {
  const stressed = scene.arrows.flatMap(({ meanings }) => meanings).filter(({ isStressed }) => isStressed);
  for (const { name, on } of report.relations) {
    byId(`relation-${name}`).checked = wishes.get(name) ?? (on || stressed.some(({ kind }) => kind === name));
  }
  const [width, height] = scene.size;
  const svg = append(byId("picture"), "svg", {
    viewBox: `0 0 ${width} ${height}`,
    preserveAspectRatio: "xMidYMin",
    style: `--width: ${width}px; --height: ${height}px`,
  });
  for (const { text, at } of scene.headings) append(svg, "text", { class: "heading", x: at[0], y: at[1] + 4.5 }, text);
  for (const box of scene.boxes) drawBox(svg, box);
  for (const arrow of scene.arrows) drawArrow(svg, arrow, scene);
  for (const [place, line] of scene.quotes) {
    append(byId("quotes"), "dt", {}, place);
    append(byId("quotes"), "dd", {}, line);
  }
}

function show(entryIndex, sceneIndex) {
  const entry = report?.entries[entryIndex];
  if (!entry || sceneIndex < 0 || (sceneIndex > 0 && sceneIndex >= entry.scenes.length)) return;
  Object.assign(chosen, { entry: entryIndex, scene: sceneIndex });
  const rows = [...byId("outcomes").tBodies[0].rows];
  rows.forEach((row, i) => row.setAttribute("aria-selected", i === entryIndex));

  const scene = entry.scenes[sceneIndex];
  const drawn = entry.scenes.length;
  const omitted = entry.count > drawn ? ` drawn, of ${entry.count} in all` : "";
  byId("caption").textContent = scene ? scene.caption : entry.label;
  byId("position").textContent = scene ? `${sceneIndex + 1} of ${drawn}${omitted}` : "No execution is drawn for this row.";
  byId("previous").disabled = sceneIndex === 0;
  byId("next").disabled = sceneIndex + 1 >= drawn;
  byId("cause").textContent = scene?.cause ?? "";
  byId("key").textContent = [scene?.stress && `thick: ${scene.stress}`, scene?.note].filter(Boolean).join(" · ");
  byId("steps").hidden = entry.isError;
  for (const id of ["picture", "quotes"]) byId(id).replaceChildren();
  if (scene) drawScene(scene);
  markEvent(null, scene?.boxes.find((box) => box.faulty)?.line ?? 0);
  reveal(rows[entryIndex], byId("outcomes").parentElement);
  announce("scene", scene);
}

function fillOutcomes() {
  const head = append(byId("outcomes").tHead, "tr");
  for (const name of report.names) append(head, "th", { class: "value", scope: "col" }, name);
  if (report.names.length === 0) append(head, "th", { scope: "col" }, "Outcome");
  append(head, "th", { class: "count", scope: "col" }, "Executions");
  append(head, "th");
  report.entries.forEach((entry, index) => {
    const row = append(byId("outcomes").tBodies[0], "tr", { class: classes({ bad: entry.isError, sought: entry.isSought }) });
    for (const value of entry.values) append(row, "td", { class: "value" }, value);
    if (entry.values.length === 0) append(row, "td", { class: "value", colspan: Math.max(report.names.length, 1) }, entry.label);
    append(row, "td", { class: "count" }, entry.isError ? "" : entry.count);
    append(row, "td", { class: "note" }, entry.note);
    row.addEventListener("click", () => show(index, 0));
  });
}

function fillRelations() {
  for (const relation of report.relations) {
    const label = append(byId("relations"), "label");
    const box = append(label, "input", { type: "checkbox", id: `relation-${relation.name}` });
    append(label, "span", { class: "key", style: `border-top: 2px ${relation.line} var(--${relation.name})` });
    label.append(`${relation.name}: ${relation.meaning}`);
    box.addEventListener("change", () => {
      wishes.set(relation.name, box.checked);
      show(chosen.entry, chosen.scene);
    });
  }
}

// Replaces all that is shown.
function showReport(next) {
  report = next;
  const parts = "#outcomes > *, #verdicts > *, #remarks, #source, #relations, #picture, #quotes, #cause, #key, #position";
  for (const part of document.querySelectorAll(parts)) part.replaceChildren();
  document.title = `${report.name} · fencepost`;
  for (const id of ["name", "condition", "model"]) byId(id).textContent = report[id];
  byId("caption").textContent = "There is no execution to draw.";
  for (const verdict of report.verdicts) {
    const row = append(byId("verdicts").tBodies[0], "tr");
    append(row, "th", { scope: "row" }, verdict.model);
    append(row, "td", { class: verdict.tone }, verdict.text);
  }
  for (const remark of report.remarks) append(byId("remarks"), "li", {}, remark);
  for (const line of report.source.replace(/\n$/, "").split("\n")) append(byId("source"), "li", {}, line);
  fillOutcomes();
  fillRelations();
  announce("scene", null);
  show(Math.max(report.entries.findIndex((entry) => entry.isError || entry.isSought), 0), 0);
}

function addControls() {
  const steps = {
    ArrowLeft: () => show(chosen.entry, chosen.scene - 1),
    ArrowRight: () => show(chosen.entry, chosen.scene + 1),
    ArrowUp: () => show(chosen.entry - 1, 0),
    ArrowDown: () => show(chosen.entry + 1, 0),
  };
  byId("previous").addEventListener("click", steps.ArrowLeft);
  byId("next").addEventListener("click", steps.ArrowRight);
  byId("zoom").addEventListener("click", () => byId("zoom").setAttribute("aria-pressed", byId("picture").classList.toggle("full")));
  document.addEventListener("keydown", (event) => {
    const isTyping = event.target.matches("textarea, select, input[type=range]");
    if (isTyping || !Object.hasOwn(steps, event.key) || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    steps[event.key]();
  });
}

addControls();
const embedded = JSON.parse(byId("data").textContent);
if (embedded) showReport(embedded);
