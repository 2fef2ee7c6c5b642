// The editor of `fencepost serve`, and the machine's panel. It runs after viz/page.js, and uses its functions.
"use strict";

const setup = JSON.parse(byId("setup").textContent);
const editor = CodeMirror(byId("editor"), { mode: "text/x-csrc", lineNumbers: true, lineWrapping: true, screenReaderLabel: "The test" });
const pauseBeforeCheck = 250;
let annotations = [];
let timer;
let isChecking = false;
let markedLine = null;

const currentRequest = () => JSON.stringify({ text: editor.getValue(), model: byId("model-choice").value });

function showDiagnostics(diagnostics) {
  for (const annotation of annotations) annotation.clear();
  annotations = [];
  for (const { severity, line, column, message } of diagnostics) {
    const row = Math.min(Math.max(line - 1, 0), editor.lastLine());
    const note = Object.assign(document.createElement("div"), { className: `diagnostic ${severity}`, textContent: message });
    note.dataset.line = line;
    annotations.push(editor.addLineWidget(row, note, { above: line === 0 }));
    if (line === 0) continue;
    const { anchor, head } = editor.findWordAt({ line: row, ch: Math.max(column - 1, 0), sticky: "after" });
    annotations.push(editor.markText(anchor, head, { className: "culprit" }));
  }
}

async function ask(body) {
  const failure = (message) => ({ diagnostics: [{ severity: "error", line: 0, column: 0, message }], report: null });
  try {
    const response = await fetch(`/check${location.search}`, { method: "POST", headers: { "Content-Type": "application/json" }, body });
    return response.ok ? await response.json() : failure(await response.text());
  } catch {
    return failure("The server does not answer. Is 'fencepost serve' still running?");
  }
}

// One request at a time. An answer is shown only beside the text that it is for.
async function check() {
  if (isChecking) return;
  isChecking = true;
  const request = currentRequest();
  const { diagnostics, report: answer } = await ask(request);
  isChecking = false;
  if (request !== currentRequest()) return check();
  showDiagnostics(diagnostics);
  document.querySelector("main").classList.toggle("stale", !answer);
  const line = diagnostics[0]?.line;
  byId("status").textContent = answer ? "Up to date" : `Not checked${line ? `: see line ${line}` : ""}`;
  if (answer) showReport(answer);
  else byId("machine").hidden = true;
}

function changed(pause) {
  byId("status").textContent = "Checking…";
  document.querySelector("main").classList.add("stale");
  sessionStorage.setItem("draft", currentRequest());
  clearTimeout(timer);
  timer = setTimeout(check, pause);
}

function markLine(line) {
  if (markedLine) editor.removeLineClass(markedLine, "background", "event-line");
  markedLine = line ? editor.addLineClass(line - 1, "background", "event-line") : null;
}

const run = { scene: null, step: 0 };

function showBuffers({ buffers, clocks }) {
  byId("buffers").tBodies[0].replaceChildren();
  byId("clocks").replaceChildren();
  for (const { location, elements } of buffers) {
    elements.forEach((element, i) => {
      const row = append(byId("buffers").tBodies[0], "tr", { class: classes({ read: element.isRead }) });
      if (i === 0) append(row, "th", { scope: "rowgroup", rowspan: elements.length }, location);
      const choice = element.isRead ? "read" : element.wasReadable ? "readable" : "";
      for (const text of [element.value, element.store, element.clock, element.loads, choice]) append(row, "td", {}, text);
    });
  }
  for (const [thread, text] of clocks) {
    append(byId("clocks"), "dt", {}, thread);
    append(byId("clocks"), "dd", {}, text);
  }
}

// Step 0 is the start, at which the whole graph is shown.
function showStep(number) {
  const { machine, boxes, whyNoMachine } = run.scene;
  const step = machine[number - 1];
  run.step = number;
  byId("step-back").disabled = number === 0;
  byId("step-on").disabled = number === machine.length;
  byId("step-position").textContent = machine.length ? `step ${number} of ${machine.length}` : "";
  byId("step-text").textContent = step?.text ?? (whyNoMachine || "Each buffer holds only its initial value. Step on to see this execution come about.");
  byId("machine-state").hidden = !step;
  const groups = document.querySelectorAll("#picture .event");
  machine.forEach(({ box }, i) => groups[box]?.classList.toggle("ahead", number > 0 && i >= number));
  if (!step) return;
  showBuffers(step);
  markEvent(groups[step.box], boxes[step.box]?.line ?? 0);
}

function start() {
  const groups = new Map();
  for (const path of Object.keys(setup.examples)) {
    const [folder, name] = path.split("/");
    if (!groups.has(folder)) groups.set(folder, append(byId("example"), "optgroup", { label: folder }));
    append(groups.get(folder), "option", { value: path }, name);
  }
  for (const name of setup.models) append(byId("model-choice"), "option", {}, name);

  document.addEventListener("line", ({ detail }) => markLine(detail));
  document.addEventListener("scene", ({ detail }) => {
    run.scene = detail;
    byId("machine").hidden = !detail;
    if (detail) showStep(0);
  });
  byId("step-back").addEventListener("click", () => showStep(run.step - 1));
  byId("step-on").addEventListener("click", () => showStep(run.step + 1));
  byId("model-choice").addEventListener("change", () => changed(0));
  byId("example").addEventListener("change", ({ target }) => target.value && editor.setValue(setup.examples[target.value]));
  editor.on("change", (_, { origin }) => {
    byId("example").value = Object.keys(setup.examples).find((path) => setup.examples[path] === editor.getValue()) ?? "";
    changed(origin === "setValue" ? 0 : pauseBeforeCheck);
  });

  // A reload keeps what was typed.
  const draft = JSON.parse(sessionStorage.getItem("draft"));
  if (draft) byId("model-choice").value = draft.model;
  editor.setValue(draft?.text ?? setup.first ?? setup.examples["classic/mp.litmus"]);
  editor.clearHistory();
}

start();
