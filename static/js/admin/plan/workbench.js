// Joins the canvas, the tools and the panels for one station's plan.

import { h } from "../../core/dom.js";
import { t } from "../../core/i18n.js";
import { Plan } from "../../plan/plan.js";
import { Viewport } from "../../plan/viewport.js";
import { Canvas } from "./canvas.js";
import { Editor } from "./editor.js";
import { findings, unboundOf } from "./findings.js";
import { listenToCanvas } from "./gestures.js";
import { fromFile } from "./model/file.js";
import { kindOf, nameOf } from "./model/plan.js";
import { showProperties } from "./properties.js";
import { reviewer } from "./reviewing.js";
import { routeTables } from "./route-tables.js";
import { setUpSaving } from "./saving.js";
import { TOOLS } from "./tools.js";

const AT_REST = {
  section: "free",
  approach: "free",
  line: "free",
  signal: "closed",
  point: "plus",
  crossing: "open",
  footpath: "open",
  detector: "healthy",
};

const part = (id) => document.getElementById(id);

export function openWorkbench(station, opened) {
  for (const element of document.querySelectorAll("[data-editing]")) element.hidden = false;
  const { plan, keys } = fromFile(opened.plan);
  const [editor, canvas] = [new Editor(plan), new Canvas(part("canvas"))];
  const lead = (key) => {
    editor.use("select");
    editor.select([key]);
    canvas.reveal(key);
  };
  const showSelection = () => canvas.mark("selected", editor.selection);
  editor.on("selection", showSelection);
  editor.on("plan", () => {
    canvas.show(editor.plan);
    showSelection();
  });
  listenToCanvas(editor, canvas);
  showProperties(part("properties"), editor);
  setUpSaving(editor, station, opened);
  setUpTools(editor, canvas);
  setUpReview(editor, canvas, station, () => findings(editor, station, opened.line_ends, lead));
  editor.changed();
  editor.use(plan.count ? "select" : "track");
  canvas.fit();
  const [list, index] = opened.place;
  if (keys[list]?.[index]) lead(keys[list][index]);
}

function setUpTools(editor, canvas) {
  for (const [name, { key, title }] of Object.entries(TOOLS)) {
    const onclick = () => editor.use(name);
    const button = h(
      "button",
      { type: "button", "data-key": key, "data-tool": name, onclick },
      title,
      h("kbd", {}, key),
    );
    part("tools").append(button);
    editor.on("tool", () => (button.ariaPressed = editor.tool === name));
  }
  editor.on("tool", () => {
    const wanted = editor.wanted ? `${nameOf(editor.wanted)}: ` : "";
    part("hint").textContent = wanted + TOOLS[editor.tool].hint;
    canvas.element.dataset.tool = editor.tool;
    showPreview(false);
    canvas.element.focus();
  });
  for (const [step, possible] of [
    ["undo", "canUndo"],
    ["redo", "canRedo"],
  ]) {
    part(step).addEventListener("click", () => {
      editor.history[step]();
      editor.changed();
    });
    editor.on("plan", () => (part(step).disabled = !editor.history[possible]));
  }
  part("fit").addEventListener("click", () => canvas.fit());
}

function showPreview(on) {
  part("show-preview").ariaPressed = on;
  part("canvas").toggleAttribute("hidden", on);
  part("preview").hidden = !on;
}

function setUpReview(editor, canvas, station, listFindings) {
  const ask = reviewer(editor, station, () => !part("preview").hidden);
  const chosen = () => editor.review.routes.find((route) => route.id === editor.route);
  const showTables = routeTables(editor, (id) => {
    editor.route = editor.route === id ? "" : id;
    showRoute();
    if (!chosen()) return;
    canvas.reveal(chosen().tracks[0]);
    if (!chosen().hostile) ask();
  });
  function showRoute() {
    showTables();
    canvas.mark("lit", chosen()?.tracks ?? []);
  }
  function showAge() {
    for (const id of ["findings", "route-tables", "preview"])
      part(id).ariaBusy = Boolean(editor.review.stale);
  }
  editor.on("asked", showAge);
  editor.on("review", () => {
    const { problems, generable, drawing } = editor.review;
    showAge();
    showRoute();
    part("findings").replaceChildren(...listFindings());
    part("generate").classList.toggle("primary", generable.length > 0);
    canvas.mark(
      "faulty",
      problems.map((problem) => problem.key),
    );
    canvas.mark(
      "unbound",
      unboundOf(editor).flatMap(([, keys]) => keys),
    );
    showDrawing(drawing);
  });
  part("show-preview").addEventListener("click", () => {
    const on = part("preview").hidden;
    editor.use("select");
    showPreview(on);
    if (!on) return;
    part("hint").textContent = t(
      "As the dispatcher will see it, with every object at rest. These are not live indications.",
    );
    ask();
  });
}

/** The markup is the server's own drawing, in which names are already escaped. */
function showDrawing(markup) {
  const drawing =
    markup && new DOMParser().parseFromString(markup, "text/html").querySelector("svg");
  part("preview").replaceChildren(drawing || "");
  if (!drawing) return;
  const ids = [...drawing.querySelectorAll("[data-object]")].map((figure) => figure.dataset.object);
  const states = ids.map((id) => [id, { state: AT_REST[kindOf(id)] ?? "off", flags: [] }]);
  new Plan(part("preview")).apply(drawing.dataset.station, Object.fromEntries(states));
  new Viewport(drawing);
}
