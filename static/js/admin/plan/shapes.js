// How each item is drawn. A shape is plain data, so an unchanged one is known and left alone.

import { svg } from "../../core/dom.js";
import { between, distance, heading, least, segments } from "./model/geometry.js";
import {
  all,
  detectorOf,
  isEnd,
  kindOf,
  legFinder,
  lineOf,
  nameOf,
  pointsOf,
} from "./model/plan.js";

export const UNIT = 20;

/** Gives `shapeOf(item, items)`, where `items` may hold nodes in other places than the plan does. */
export function shaper(plan) {
  const legs = legFinder(plan);
  const longest = (track) => least(segments(lineOf(plan, track)), (pair) => -distance(...pair));
  const circuits = [...Map.groupBy(all(plan, "track"), detectorOf).values()];
  const titled = new Set(circuits.map((own) => least(own, (t) => -distance(...longest(t))).key));
  const wayOf = (node, port) => legs(node).find((leg) => leg.end.port === port)?.way ?? [1, 0];
  const makers = {
    track: (track, items) => ({
      line: lineOf({ items }, track),
      name: titled.has(track.key) ? nameOf(detectorOf(track)) : "",
      plus: track.ends.map((end) => end.port === "plus"),
      look: track.hidden ? "hidden-track" : track.section ? "" : "outside",
    }),
    node: (node) => ({
      at: node.at,
      kind: node.kind,
      name: isEnd(node) ? node.label || node.id : pointsOf(node).join(", "),
      way: legs(node)[0]?.way ?? [1, 0],
      above: node.kind === "point" && wayOf(node, "minus")[1] + wayOf(node, "plus")[1] > 0,
    }),
    signal: ({ node, facing, name }, items) => ({
      at: items[node].at,
      name,
      way: wayOf(items[node], facing)[0] < 0 ? -1 : 1,
    }),
    fixture: ({ at, object }) => ({ at, kind: kindOf(object), name: nameOf(object) }),
    platform: ({ from, to }) => ({ from, to }),
    label: ({ at, text }) => ({ at, name: text }),
  };
  return (item, items = plan.items) =>
    makers[item.type] && { type: item.type, ...makers[item.type](item, items) };
}

const scaled = (spot) => spot.map((value) => value * UNIT);
const words = (style, [x, y], text) => text && svg(`text${style}`, { x, y }, text);
const turned = ([x, y]) => `rotate(${(Math.atan2(y, x) * 180) / Math.PI})`;
const placed = (at, ...parts) => svg("g", { transform: `translate(${scaled(at)})` }, parts);

const NODE_MARKS = {
  joint: "M0-7V7",
  buffer: "M-5-8H0V8H-5",
  boundary: "M0-6L-9 0L0 6",
  diamond: "M-7 0L0-7L7 0L0 7Z",
  double_slip: "M-9-8H9M-9 8H9",
};

const PAINTERS = {
  track({ line, name, plus, look }) {
    const d = `M${line.map(scaled).join("L")}`;
    const [x, y] = scaled(between(...least(segments(line), (pair) => -distance(...pair))));
    const signs = [line, line.toReversed()]
      .filter((_, side) => plus[side])
      .map((outward) => {
        const [[fromX, fromY], [dx, dy]] = [scaled(outward[0]), heading(outward)];
        return words(".minor.sign", [fromX + dx * 28, fromY + dy * 28 + 15], "+");
      });
    const parts = [svg("path.hit", { d }), svg("path.line", { d }), signs];
    return svg("g", { class: look }, parts, words(".minor", [x, y - 8], name));
  },
  node({ at, kind, name, way, above }) {
    const mark = NODE_MARKS[kind]
      ? svg("path.mark", { d: NODE_MARKS[kind], transform: turned(way) })
      : svg("circle.mark", { r: 4 });
    return placed(at, svg("circle.hit", { r: 2 }), mark, words("", [0, above ? -11 : 23], name));
  },
  // A signal stands to the right of the trains that it governs.
  signal: ({ at, name, way }) =>
    placed(
      at,
      svg(
        "g",
        { transform: `scale(${way})` },
        svg("path.hit", { d: "M2 18H18" }),
        svg("path.mark", { d: "M0 12V24M0 18H10" }),
        svg("circle.mark", { cx: 16, cy: 18, r: 6 }),
      ),
      words("", [-way * (6 + 5 * name.length), way * 18 + 5], name),
    ),
  fixture({ at, kind, name }) {
    const road = kind === "crossing" || kind === "footpath";
    const d = road ? "M-11-24L-6-18V18L-11 24M11-24L6-18V18L11 24" : "M-7-7H7V7H-7Z";
    const hit = svg("path.hit", { d: road ? "M0-20V20" : d });
    return placed(at, hit, svg("path.mark", { d }), words("", [0, road ? -29 : 23], name));
  },
  platform: ({ from, to }) => [svg("rect.hit", box(from, to)), svg("rect.platform", box(from, to))],
  label: ({ at, name }) => placed(at, svg("circle.hit", { r: 2 }), words(".minor", [0, 4], name)),
  marquee: ({ from, to }) =>
    svg("path.mark", { d: `M${scaled(from)}H${to[0] * UNIT}V${to[1] * UNIT}H${from[0] * UNIT}Z` }),
  cursor: ({ at }) => placed(at, svg("circle.mark", { r: 5 })),
};

export const paint = (shape) => [PAINTERS[shape.type](shape)].flat();

function box(from, to) {
  const [a, b] = [from, to].map(scaled);
  const [width, height] = [0, 1].map((axis) => Math.max(Math.abs(a[axis] - b[axis]), UNIT / 2));
  return { x: (a[0] + b[0] - width) / 2, y: (a[1] + b[1] - height) / 2, width, height };
}
