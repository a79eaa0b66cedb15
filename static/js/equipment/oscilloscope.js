// The oscilloscope: the latest frame of one analog channel, or one that is held and says so.

import { stationName } from "../core/config.js";
import { byId, h, showList, svg } from "../core/dom.js";
import { t } from "../core/i18n.js";
import { keepInAddress } from "../core/rows.js";
import { clockTime } from "../core/time.js";
import { poll } from "../core/poll.js";
import { drawTraces, traceClass } from "./trace.js";
import { NONE, figure, hexDump } from "./words.js";

let channel = new URLSearchParams(location.search).get("channel") ?? "";
let answer = null;
let held = null;

const liveFrame = () => (answer?.channel === channel ? answer.frame : null);

function showChannels() {
  const options = answer.channels.map(({ id, name, station, number = "" }) => ({
    id,
    title: `${station ? stationName(station) : id.slice(0, id.lastIndexOf("/"))}: ${t(name)} ${number}`.trim(),
  }));
  // A channel named in the address may not have been heard yet.
  if (channel && !options.some(({ id }) => id === channel)) options.push({ id: channel, title: channel });
  showList(byId("channel"), options, ({ id, title }) => h("option", { value: id }, title));
  if (byId("channel").value !== channel) byId("channel").value = channel;
}

function drawLevels({ name, frequency, peak, mean, floor, fullScale, n }) {
  const key = svg("svg.key", { viewBox: "0 0 36 10" }, svg(`polyline.${traceClass(n)}`, { points: "0,5 36,5" }));
  const shares = [peak, mean, floor].map((level) => figure((level * 100) / fullScale));
  const ratio = floor > 0 ? figure(20 * Math.log10(peak / floor), 1) : NONE;
  const figures = [figure(frequency), ...shares, ratio];
  const cells = (frequency ? figures : figures.map(() => NONE)).map((text) => h("td.figure", {}, text));
  return h("tr", {}, h("th", { scope: "row" }, key, t(name)), cells);
}

function whyEmpty() {
  if (!answer) return t("The equipment's state is unknown until the server answers.");
  if (answer.channels.length === 0) return t("No gateway has sent an analog channel. Digital channels have none: see Network.");
  return t("No frame of this channel has come lately. Choose another, or see Network.");
}

function drawFrame(frame) {
  if (!frame) return h("p.empty", {}, whyEmpty());
  if (frame.traces.length === 0) {
    return h("div.raw", {}, h("p.muted", {}, t("The layout of this frame is not known. These are its bytes.")), hexDump(frame.data));
  }
  const size = { width: byId("scope").clientWidth, height: byId("scope").clientHeight };
  return drawTraces(frame, Number(chosen().gain) || 1, size);
}

function show() {
  const frame = held ?? liveFrame();
  const state = held ? "held" : frame ? "live" : "unknown";
  const time = frame && clockTime(frame.at);
  const words = { held: t("Held, not live: frame of {time}", { time }), live: t("Frame of {time}", { time }) };
  byId("frame-state").textContent = words[state] ?? t("no data");
  byId("frame-state").classList.toggle("warning", Boolean(held));
  byId("hold").ariaPressed = String(Boolean(held));
  byId("hold").disabled = !frame;
  const traces = frame?.traces ?? [];
  byId("levels").hidden = traces.length === 0;
  const levels = traces.map(({ samples, ...trace }, n) => ({ ...trace, fullScale: frame.full_scale, n }));
  showList(byId("levels").tBodies[0], levels, drawLevels);
  const scope = byId("scope");
  scope.dataset.frame = state;
  const look = [frame ?? whyEmpty(), chosen().gain, scope.clientWidth, scope.clientHeight];
  showList(scope, [look], () => drawFrame(frame));
}

const chosen = keepInAddress(byId("controls"), () => {
  if ((chosen().channel ?? channel) !== channel) {
    [channel, held] = [chosen().channel, null];
    refresh();
  }
  show();
});

const refresh = poll(
  "/oscilloscope",
  (latest) => {
    answer = latest;
    channel ||= answer?.channel ?? "";
    if (answer) showChannels();
    show();
  },
  { query: () => ({ channel }) },
);

byId("hold").addEventListener("click", () => {
  held = held ? null : liveFrame();
  show();
});
addEventListener("resize", show);
