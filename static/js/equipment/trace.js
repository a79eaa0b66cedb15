// The oscilloscope's screen: a frame's traces over a grid of time and level.

import { svg } from "../core/dom.js";
import { t } from "../core/i18n.js";
import { figure } from "./words.js";

const MARGIN = { left: 64, right: 36, top: 12, bottom: 28 };
const DIVISIONS = { time: 8, level: 4 };
const STYLES = 3;

export const traceClass = (n) => `trace-${n % STYLES}`;

export function drawTraces({ traces, sample_rate: sampleRate, full_scale: fullScale }, gain, size) {
  const width = size.width - MARGIN.left - MARGIN.right;
  const height = size.height - MARGIN.top - MARGIN.bottom;
  const x = (share) => (MARGIN.left + share * width).toFixed(1);
  const y = (share) => (MARGIN.top + (1 - Math.min(share, 1)) * height).toFixed(1);
  const count = Math.max(...traces.map(({ samples }) => samples.length));
  const shares = (parts) => Array.from({ length: parts + 1 }, (_, n) => n / parts);
  const times = shares(DIVISIONS.time).map((share) => [
    svg("path.grid", { d: `M${x(share)} ${y(0)} V${y(1)}` }),
    svg("text", { x: x(share), y: size.height - 10 }, t("{n} ms", { n: figure((share * count * 1000) / sampleRate) })),
  ]);
  const levels = shares(DIVISIONS.level).map((share) => [
    svg("path.grid", { d: `M${x(0)} ${y(share)} H${x(1)}` }),
    svg("text", { x: MARGIN.left / 2, y: y(share) }, `${figure((share * 100) / gain, gain > 1 ? 1 : 0)} %`),
  ]);
  const lines = traces.map(({ name, samples }, n) => {
    const points = samples.map((sample, at) => `${x(at / count)},${y((sample * gain) / fullScale)}`);
    return svg(`polyline.${traceClass(n)}`, { points: points.join(" "), "data-trace": name });
  });
  const frame = { viewBox: `0 0 ${size.width} ${size.height}`, role: "img", "aria-label": t("Oscilloscope") };
  return svg("svg", frame, times, levels, lines);
}
