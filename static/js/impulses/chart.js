// The timing diagram as SVG: a scale, a lane for each trace and each kind of command, and the cursors.

import { svg } from "../core/dom.js";
import { statusWord } from "../core/statuses.js";
import { clockTime, dayOf, preciseTime, toLocalInput } from "../core/time.js";

// diagram.css gives the list of names beside the plot the same heights.
export const SCALE_PX = 24;
export const LANE_PX = 40;
const [HIGH, LOW, MIDDLE] = [9, 32, 14];
const TICK_PX = 110;
const LETTER_PX = 7;
const SECONDS = [0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 30, 60, 120, 300, 600, 1800, 3600, 7200, 21_600, 86_400];

/** `lanes` are `{name, edges}` or `{commands, related}`; `read` is the stretch that they cover. */
export function drawChart({ from, to, a, b }, width, lanes, read) {
  // Far outside the plot, coordinates would lose their precision.
  const x = (time) => Math.min(Math.max(((time - from) / (to - from)) * width, -width), 2 * width);
  const fits = (left, label) => left >= 0 && left + (label.length + 1) * LETTER_PX < width;
  const top = (index) => SCALE_PX + index * LANE_PX;
  return [
    read && svg("rect.read", { x: x(read.from), width: x(read.to) - x(read.from), height: "100%" }),
    ticks(from, to, width).map(([time, label]) => drawUpright("g.tick", x(time), fits(x(time), label) && label)),
    lanes.map((lane, index) => [
      svg("line.rule", { x2: "100%", y1: top(index), y2: top(index) }),
      lane.edges
        ? drawTrace(lane, x, top(index), read?.to)
        : drawCommands(lane, x, top(index)),
    ]),
    Object.entries({ a, b }).map(([name, at]) => at !== null && drawCursor(name, x(at))),
  ];
}

function drawUpright(selector, x, label) {
  return svg(selector, {}, svg("line", { x1: x, x2: x, y2: "100%" }), svg("text", { x: x + 4, y: 16 }, label));
}

function drawCursor(name, x) {
  const cursor = drawUpright(`g.cursor.${name}`, x, name.toUpperCase());
  cursor.prepend(svg("rect", { x, y: 2, width: 17, height: 19 }));
  return cursor;
}

/** The line breaks at a gap: no level is drawn into it or out of it. */
function drawTrace({ name, edges }, x, top, end) {
  const [line, high, gaps] = [[], [], []];
  edges.forEach(({ at, value }, index) => {
    const [left, right] = [x(at), x(edges[index + 1]?.at ?? end)];
    const box = (to) => `M${left} ${top + HIGH}H${to}V${top + LOW}H${left}Z`;
    if (value === null) return gaps.push(box(Math.max(right, left + 2)));
    const joined = (edges[index - 1]?.value ?? null) !== null;
    line.push(`${joined ? "L" : "M"}${left} ${top + (value ? HIGH : LOW)}H${right}`);
    if (value) high.push(box(right));
  });
  const paths = Object.entries({ high, line, gaps }).filter(([, parts]) => parts.length);
  return svg("g.trace", { "data-trace": name }, paths.map(([kind, parts]) => svg(`path.${kind}`, { d: parts.join("") })));
}

function drawCommands({ commands, related }, x, top) {
  const y = top + MIDDLE;
  let freeFrom = -Infinity;
  const label = (at, text) => {
    if (x(at) < freeFrom) return null;
    freeFrom = x(at) + (text.length + 1) * LETTER_PX;
    return svg("text", { x: x(at) - 3, y: y + 20 }, text);
  };
  const drawStage = (name, { at, status }) => [
    related && status === "sent" && svg("line.sent", { x1: x(at), x2: x(at), y1: SCALE_PX, y2: y }),
    svg("circle", { cx: x(at), cy: y, r: 5, "data-status": status }, svg("title", {}, `${name}: ${statusWord(status)}, ${preciseTime(at)}`)),
    label(at, related ? statusWord(status) : name),
  ];
  return commands.map(({ name, stages }) =>
    svg(
      "g.command",
      { "data-command": name },
      svg("line", { x1: x(stages[0].at), x2: x(stages.at(-1).at), y1: y, y2: y }),
      (related ? stages : stages.slice(0, 1)).map((stage) => drawStage(name, stage)),
    ),
  );
}

/** Round times of the project's zone, with their labels. */
function ticks(from, to, width) {
  const step = 1000 * (SECONDS.find((each) => (each * 1000 * width) / (to - from) >= TICK_PX) ?? SECONDS.at(-1));
  const offset = Date.parse(`${toLocalInput(from)}Z`) - Math.floor(from / 1000) * 1000;
  const first = Math.floor((from + offset) / step) * step - offset;
  const label = (time) =>
    step < 1000 ? preciseTime(time) : step < 3_600_000 ? clockTime(time) : `${dayOf(time).slice(0, 5)} ${clockTime(time).slice(0, 5)}`;
  const times = Array.from({ length: Math.ceil((to - from) / step) + 1 }, (_, index) => first + index * step);
  return times.map((time) => [time, label(time)]);
}
