// One circuit's readings over time, with its tolerances and the archive's gaps.

import { h, svg } from "../core/dom.js";
import { t } from "../core/i18n.js";
import { fullTime } from "../core/time.js";
import { isOutside, number, quantity, scaleOf } from "./values.js";

const [WIDTH, HEIGHT] = [420, 130];
const PLOT = { x: 44, y: 4, width: 370, height: 108 };
const LABEL_ROOM = 11;

export function trend(circuit, { items, gaps }, from, to) {
  const readings = items.filter((r) => r.circuit === circuit.name && r.unit === circuit.unit);
  const values = readings.map(({ value }) => value);
  const limits = [circuit.min, circuit.max].filter((limit) => limit !== null);
  const share = scaleOf([...limits, ...values]);
  const x = (time) => PLOT.x + ((new Date(time) - from) / (to - from)) * PLOT.width;
  const y = (value) => PLOT.y + (1 - share(value)) * PLOT.height;
  const right = PLOT.x + PLOT.width;
  const title = `${circuit.name}, ${circuit.unit}`;
  const extremes = values.length ? [Math.min(...values), Math.max(...values)] : [];
  const summary = values.length
    ? t("readings: {count}", { count: values.length })
    : t("no readings in this time");

  const plot = svg(
    "svg",
    { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": `${title}: ${summary}` },
    svg("rect.frame", PLOT),
    gaps.map((gap) => {
      const box = { ...PLOT, x: x(gap.from), width: Math.max(x(gap.to) - x(gap.from), 1) };
      return svg("rect.gap", box, svg("title", {}, t("No live indications")));
    }),
    limits.map((limit) => svg("line.limit", { x1: PLOT.x, x2: right, y1: y(limit), y2: y(limit) })),
    apart([...limits, ...extremes], y).map((value) =>
      svg("text", { x: PLOT.x - 4, y: y(value) + 4, "text-anchor": "end" }, number(value)),
    ),
    svg("path.course", { d: course(readings, gaps, x, y) }),
    readings.map((reading) => point(reading, x(reading.at), y(reading.value))),
    svg("text", { x: PLOT.x, y: HEIGHT - 4 }, fullTime(from)),
    svg("text", { x: right, y: HEIGHT - 4, "text-anchor": "end" }, fullTime(to)),
  );
  const caption = h("figcaption", {}, h("b", {}, title), " ", h("span.muted", {}, summary));
  return h("figure.trend.card", { "data-circuit": circuit.name }, caption, plot);
}

/** Those whose labels fall on no earlier one's. */
const apart = (values, y) =>
  values.filter((value, i) => values.slice(0, i).every((v) => Math.abs(y(v) - y(value)) > LABEL_ROOM));

/** The line breaks at each gap. */
function course(readings, gaps, x, y) {
  const breaks = gaps.map((gap) => Date.parse(gap.from));
  const steps = readings.map(({ at, value }, i) => {
    const [since, until] = [Date.parse(readings[i - 1]?.at), Date.parse(at)];
    const joined = i > 0 && !breaks.some((time) => since <= time && time < until);
    return `${joined ? "L" : "M"}${x(at)} ${y(value)}`;
  });
  return steps.join("");
}

function point(reading, x, y) {
  const title = svg("title", {}, `${fullTime(reading.at)}: ${quantity(reading)}`);
  return isOutside(reading)
    ? svg("path.reading.outside", { d: `M${x} ${y - 5}l5 5-5 5-5-5z` }, title)
    : svg("circle.reading", { cx: x, cy: y, r: 2.5 }, title);
}
