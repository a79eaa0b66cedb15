// The plan under edit: `items` by key, each with a `type` and the fields that plan.toml gives it.
// Items refer to nodes by key, so a name can change freely. One marked `auto` has a suggested name,
// which follows the drawing until the user types another or saves.

import { heading } from "./geometry.js";

const DETECTORS = ["section", "approach", "line"];
export const MACHINES = { point: 1, double_slip: 2 };

/** An edit that cannot be made. The view words its `reason`. */
export class Refused extends Error {
  constructor(reason) {
    super(reason);
    this.reason = reason;
  }
}

export const emptyPlan = () => ({ items: {}, count: 0 });
export const all = (plan, type) => Object.values(plan.items).filter((item) => item.type === type);
export const drop = (plan, item) => delete plan.items[item.key];

export function add(plan, type, fields) {
  const key = `k${plan.count++}`;
  return (plan.items[key] = { ...fields, type, key });
}

export const isEnd = (node) => node.kind === "buffer" || node.kind === "boundary";
export const nodesOf = (plan, track) => track.ends.map((end) => plan.items[end.node]);
export const signalsAt = (plan, node) => all(plan, "signal").filter((s) => s.node === node.key);

export function lineOf(plan, track) {
  const [start, end] = nodesOf(plan, track);
  return [start.at, ...track.via, end.at];
}

export function pointsOf(node) {
  return (node.points?.length ? node.points : [node.id]).slice(0, MACHINES[node.kind] ?? 0);
}

export function detectorOf(track) {
  const kind = DETECTORS.find((each) => track[each]);
  return kind ? `${kind}:${track[kind]}` : "";
}

export function setDetector(track, id) {
  for (const kind of DETECTORS) delete track[kind];
  if (nameOf(id)) track[kindOf(id)] = nameOf(id);
}

export const kindOf = (id) => id.split(":")[0];
export const nameOf = (id) => id.slice(id.indexOf(":") + 1);

/** The ids of the objects that an item shows. */
export function objectsOf(item) {
  if (item.type === "node") return pointsOf(item).map((name) => `point:${name}`);
  if (item.type === "signal") return [`signal:${item.name}`];
  if (item.type === "fixture") return [item.object];
  return item.type === "track" && detectorOf(item) ? [detectorOf(item)] : [];
}

export const drawnObjects = (plan) => new Set(Object.values(plan.items).flatMap(objectsOf));

/** Gives `legs(node)`: each track as seen from that node, until the plan is next changed. */
export function legFinder(plan) {
  const found = new Map();
  for (const track of all(plan, "track")) {
    const line = lineOf(plan, track);
    track.ends.forEach((end, side) => {
      const outward = side ? line.toReversed() : line;
      const leg = { track, end, far: track.ends[1 - side], line: outward, way: heading(outward) };
      found.set(end.node, [...(found.get(end.node) ?? []), leg]);
    });
  }
  return (node) => found.get(node.key) ?? [];
}

export const legsOf = (plan, node) => legFinder(plan)(node);

/** The tracks that no joint parts from this one: they make one track circuit. */
export function circuitOf(plan, track, legs = legFinder(plan)) {
  const tracks = new Set([track]);
  for (const each of tracks) {
    for (const node of nodesOf(plan, each)) {
      if (node.kind !== "joint") for (const leg of legs(node)) tracks.add(leg.track);
    }
  }
  return [...tracks];
}

export function unusedId(plan, stem) {
  const taken = new Set(all(plan, "node").map((node) => node.id));
  return firstFree(taken, (n) => `${stem}${n}`);
}

/** Takes the first of `name(start)`, `name(start + step)`… that is not in the set. */
export function firstFree(taken, name, start = 1, step = 1) {
  let number = start;
  while (taken.has(name(number))) number += step;
  taken.add(name(number));
  return name(number);
}
