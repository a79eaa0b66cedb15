// The timing diagram's page.

import { Problem } from "../core/api.js";
import { complete } from "../core/completion.js";
import { config } from "../core/config.js";
import { byId, h, showList, svg } from "../core/dom.js";
import { t } from "../core/i18n.js";
import { live } from "../core/live.js";
import { oneAtATime } from "../core/rows.js";
import { statusChip } from "../core/statuses.js";
import { fromLocalInput, preciseTime, toLocalInput } from "../core/time.js";
import { reported, toast } from "../core/toast.js";
import { switchStations } from "./channels.js";
import { LANE_PX, SCALE_PX, drawChart } from "./chart.js";
import { addGestures } from "./gestures.js";
import { MOST_TRACES, playerAddress } from "./links.js";
import { NOTHING, edgesOf, lanesOf, readRecording } from "./recording.js";
import { View } from "./view.js";
import { wiringOf } from "./wiring.js";

const REFRESH_MS = 2000;
const MOST_OFFERS = 10;
const { station } = config;
const now = () => (live.online ? live.now() : Date.now());
const seconds = new Intl.NumberFormat(document.documentElement.lang, { minimumFractionDigits: 3 });
const duration = (ms) => t("{seconds} s", { seconds: seconds.format(ms / 1000) });

const { impulses } = (await reported(wiringOf(station))) ?? { impulses: new Map() };
const view = new View(station, now());
const [plot, interval, adding] = ["plot", "interval", "add"].map(byId);
let recording = NOTHING;
let lanes = [];

const read = oneAtATime(async () => {
  recording = await readRecording(station, view).catch((error) => {
    if (!(error instanceof Problem)) throw error;
    return { ...NOTHING, note: error.message };
  });
  draw();
});

function draw() {
  const { names, a, b } = view;
  lanes = lanesOf(names, recording, impulses);
  const labels = lanes.map(({ name, title, edges }) => ({ name, title, traced: Boolean(edges) }));
  showList(byId("lanes"), labels, drawLabel);
  plot.parentElement.hidden = !(byId("no-traces").hidden = names.length > 0);
  plot.setAttribute("height", SCALE_PX + lanes.length * LANE_PX);
  const { width } = plot.getBoundingClientRect();
  // With a viewBox, the same drawing also fits the narrower page of a printer.
  plot.setAttribute("viewBox", `0 0 ${width} ${plot.getAttribute("height")}`);
  plot.setAttribute("preserveAspectRatio", "none");
  plot.lastElementChild.replaceWith(svg("g", {}, drawChart(view, width, lanes, recording.read)));
  showList(byId("commands").tBodies[0], recording.commands, drawCommand);
  byId("commands").hidden = !recording.commands.length;
  byId("note").hidden = !(byId("note").textContent = recording.note);
  byId("cursor-a").value = a === null ? "—" : preciseTime(a);
  byId("cursor-b").value = b === null ? "—" : preciseTime(b);
  byId("between").value = a === null || b === null ? "—" : duration(b - a);
  byId("to-player").href = playerAddress(station, a ?? b ?? view.from);
}

function drawLabel({ name, title, traced }) {
  const onclick = () => view.choose(view.names.filter((other) => other !== name));
  const remove = h("button.quiet.small", { type: "button", "aria-label": t("Take {name} off the diagram", { name }), onclick }, "✕");
  const remark = title ?? (traced && t("not in today's TS table"));
  return h("li", { title }, h("div", {}, h("b", {}, !traced && "▼ ", name), h("small", {}, remark)), traced && remove);
}

function drawCommand({ name, title, user, stages }) {
  const drawStage = ({ at, status, cause }, index) =>
    h("span.stage", {}, statusChip(status), " ", index ? `+${duration(at - stages[0].at)}` : preciseTime(at), cause && ` (${cause.text})`);
  return h("tr", {}, h("td", {}, h("b", {}, name), " ", title), h("td", {}, user), h("td", {}, stages.map(drawStage)));
}

function showInterval() {
  for (const end of ["from", "to"]) interval.elements[end].value = toLocalInput(view[end]);
}

/** B with no place of its own starts from A. */
function step(cursor, way) {
  const start = [view[cursor], view.a].find((at) => view.holds(at)) ?? (way > 0 ? view.from : view.to);
  const edges = lanes.filter((lane) => lane.related !== false).flatMap(edgesOf);
  const [next] = edges.filter((at) => (at - start) * way > 0).sort((p, q) => (p - q) * way);
  if (next) view.place(cursor, next);
  else toast(t("There is no further edge in sight. Pan or zoom out."));
}

function offer() {
  const text = adding.elements[0].value;
  const unused = [...impulses.values()].filter(({ name }) => !view.names.includes(name));
  const offers = text.trim() ? complete(unused, text).slice(0, MOST_OFFERS) : [];
  const drawOffer = ({ name, title }) => h("button.quiet", { value: name }, h("b", {}, name), " ", title);
  adding.lastElementChild.replaceChildren(...offers.map(drawOffer));
  if (text.trim() && !offers.length) adding.lastElementChild.append(h("p", {}, t("Impulses found: {count}", { count: 0 })));
}

const ACTIONS = {
  earlier: () => view.pan(-view.span / 4),
  later: () => view.pan(view.span / 4),
  in: () => view.zoom(2),
  out: () => view.zoom(1 / 2),
  present: () => view.pan(now() + view.span / 10 - view.to),
  "a-back": () => step("a", -1),
  "a-on": () => step("a", 1),
  "b-back": () => step("b", -1),
  "b-on": () => step("b", 1),
  clear: () => ["a", "b"].forEach((cursor) => view.place(cursor, null)),
  print: () => print(),
};
for (const button of document.querySelectorAll("[data-does]")) {
  button.addEventListener("click", ACTIONS[button.dataset.does]);
}
adding.addEventListener("input", offer);
adding.addEventListener("keydown", (event) => {
  const way = { ArrowUp: -1, ArrowDown: 1 }[event.key];
  if (!way) return;
  event.preventDefault();
  adding.elements[[...adding.elements].indexOf(event.target) + way]?.focus();
});
adding.addEventListener("submit", (event) => {
  event.preventDefault();
  if (!event.submitter) return;
  if (view.names.length < MOST_TRACES) view.choose([...view.names, event.submitter.value]);
  else toast(t("A diagram holds at most {count} impulses.", { count: MOST_TRACES }));
  adding.reset();
  document.activeElement.blur();
  offer();
});
interval.addEventListener("submit", (event) => {
  event.preventDefault();
  const [from, to] = ["from", "to"].map((end) => fromLocalInput(interval.elements[end].value));
  if (to < from) return toast(t("The interval ends before it starts."), "danger");
  document.activeElement.blur();
  view.show(from, to);
});
addGestures(plot, view, (y) => {
  const lane = lanes[Math.floor((y - SCALE_PX) / LANE_PX)];
  return [lane ? edgesOf(lane) : [], lanes.flatMap(edgesOf)];
});
switchStations();
byId("clock").dataset.label = t("time now");

view.on("moved", read);
view.on("moved", showInterval);
view.on("changed", draw);
addEventListener("resize", draw);
// The present moves on, and a read that failed is tried again.
setInterval(() => (!recording.read || (recording.read.complete && recording.read.to < view.to)) && read(), REFRESH_MS);
showInterval();
read();
