// Moving a selection. Track between a node that moves and one that stays keeps its angles.

import { elbow, segments, shifted, straightened } from "./geometry.js";
import { lineOf } from "./plan.js";

/**
 * Finds once what a move of `keys` touches, and gives `step(offset)`: those items alone, moved.
 * A step costs the same on a plan of any size.
 */
export function mover(plan, keys) {
  const moving = new Set(keys.flatMap((key) => carriers(plan.items[key])));
  const touched = Object.values(plan.items).filter((item) =>
    carriers(item).some((k) => moving.has(k)),
  );
  return (offset) => touched.map((item) => moved(plan, item, moving, offset));
}

export function move(plan, keys, offset) {
  for (const item of mover(plan, keys)(offset)) plan.items[item.key] = item;
}

/** The keys of the items whose spots give this one its place. */
function carriers(item) {
  if (item.type === "track") return item.ends.map((end) => end.node);
  return [item.type === "signal" ? item.node : item.key];
}

function moved(plan, item, moving, offset) {
  const shift = (spot) => shifted(spot, offset);
  if (item.at) return { ...item, at: shift(item.at) };
  if (item.type === "platform") return { ...item, from: shift(item.from), to: shift(item.to) };
  if (item.type !== "track") return item;
  const [start, end] = carriers(item).map((key) => moving.has(key));
  if (start && end) return { ...item, via: item.via.map(shift) };
  if (item.hidden) return item;
  const line = lineOf(plan, item);
  const bent = start ? dragged(line, offset) : dragged(line.toReversed(), offset).toReversed();
  return { ...item, via: bent.slice(1, -1) };
}

/** The line with its first spot moved. Only its first two segments give way. */
function dragged(line, offset) {
  const [head, tail] = [line.slice(0, 3), line.slice(3)];
  const [start, anchor] = [shifted(line[0], offset), head.at(-1)];
  const slant = segments(head).find(([a, b]) => a[1] !== b[1]);
  const run =
    slant && head.length > 2
      ? Math.abs((slant[1][0] - slant[0][0]) / (slant[1][1] - slant[0][1]))
      : 1;
  const levelFirst = slant && line[0][1] === line[1][1];
  const front = levelFirst ? elbow(anchor, start, run).toReversed() : elbow(start, anchor, run);
  return straightened([...front, ...tail]);
}
