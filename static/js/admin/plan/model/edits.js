// What the tools do. Each changes the plan that it is given, and returns the item to select.

import {
  between,
  boundsOf,
  dot,
  elbow,
  least,
  lengthOf,
  same,
  shifted,
  straightened,
} from "./geometry.js";
import { Refused, add, all, circuitOf, drop, isEnd, legsOf, lineOf, nodesOf } from "./plan.js";
import { pointsOf, signalsAt } from "./plan.js";
import { cutAt, dissolve, nodeAt, splice, tracksAt, wire } from "./wiring.js";

const TRACK_SPACING = 3;

/** The line of a stroke. It leaves and meets other track by a diagonal, as a turnout does. */
export function strokeLine(plan, a, b) {
  const onTrack = (spot) => tracksAt(plan, spot).length > 0;
  const [leaves, meets] = [a, b].map((s) => onTrack(s) && !isEnd(nodeAt(plan, s) ?? {}));
  if (!meets) return elbow(a, b);
  if (!leaves) return elbow(b, a).toReversed();
  let turn = between(a, b);
  if (a[1] === b[1] && onTrack(turn)) {
    // From a track back to itself: a loop, on the nearest side that is clear.
    const rows = [-1, 1, -2, 2, -3, 3].map((n) => shifted(turn, [0, n * TRACK_SPACING]));
    turn = rows.find((spot) => !onTrack(spot)) ?? rows[0];
  }
  return straightened([...elbow(a, turn), ...elbow(b, turn).toReversed()]);
}

export function drawTrack(plan, a, b) {
  if (same(a, b)) throw new Refused("no_length");
  const line = strokeLine(plan, a, b);
  const nodes = [a, b].map((spot) => cutAt(plan, spot));
  const ends = nodes.map((node) => ({ node: node.key, port: "" }));
  const track = add(plan, "track", { ends, via: line.slice(1, -1), auto: true });
  for (const node of nodes) {
    const ways = legsOf(plan, node).map((leg) => leg.way);
    if (ways.some((way, i) => ways.slice(0, i).some((other) => dot(way, other) > 0.9999))) {
      throw new Refused("overlaps");
    }
    if (isEnd(node) && ways.length === 2) dissolve(plan, node);
    else wire(plan, node);
  }
  return plan.items[track.key];
}

/** A point with a short spur, which leads toward the middle of the station. */
export function placePoint(plan, at, side) {
  if (!tracksAt(plan, at).length) throw new Refused("off_track");
  const way = at[0] <= boundsOf(all(plan, "node").map((node) => node.at)).middle ? 1 : -1;
  drawTrack(plan, at, shifted(at, [way * 2 * TRACK_SPACING, side * TRACK_SPACING]));
  return nodeAt(plan, at);
}

export function placeCrossing(plan, at) {
  if (nodeAt(plan, at) || tracksAt(plan, at).length !== 2) throw new Refused("no_crossing");
  const node = cutAt(plan, at);
  wire(plan, node);
  return node;
}

export function placeJoint(plan, at) {
  const present = nodeAt(plan, at);
  if (present?.kind === "joint") return present;
  if (present || tracksAt(plan, at).length !== 1) throw new Refused("off_track");
  const node = cutAt(plan, at);
  wire(plan, node);
  // The side with more points, or else the longer one, keeps the name.
  const weight = (track) =>
    lengthOf(lineOf(plan, track)) + 1000 * nodesOf(plan, track).flatMap(pointsOf).length;
  const sides = legsOf(plan, node).map((leg) => circuitOf(plan, leg.track));
  const lesser = least(sides, (tracks) => tracks.reduce((sum, each) => sum + weight(each), 0));
  if (!sides[0].includes(sides[1][0])) for (const track of lesser) track.auto = true;
  return node;
}

/** `way` is 1 for trains that run to the right, and -1 for those to the left. */
export function placeSignal(plan, at, way, shunt = false) {
  const node = placeJoint(plan, at);
  const facing = least(legsOf(plan, node), (leg) => -way * leg.way[0])?.end.port ?? "right";
  if (signalsAt(plan, node).some((each) => each.facing === facing))
    throw new Refused("signal_there");
  return add(plan, "signal", { name: "", node: node.key, facing, shunt, auto: true });
}

export function turnSignal(plan, signal) {
  for (const each of signalsAt(plan, plan.items[signal.node])) {
    each.facing = each.facing === "left" ? "right" : "left";
  }
}

export function swapPorts(plan, node, one, other) {
  for (const { end } of legsOf(plan, node)) {
    end.port = { [one]: other, [other]: one }[end.port] ?? end.port;
  }
}

export function remove(plan, keys) {
  const items = keys.map((key) => plan.items[key]);
  // Tracks go first and together: a splice would hand their keys to track that is to stay.
  removeTracks(
    plan,
    items.filter((item) => item.type === "track"),
  );
  for (const item of items.filter(({ key, type }) => plan.items[key] && type !== "track")) {
    if (item.type !== "node") drop(plan, item);
    else if (plan.items[item.key]) removeNode(plan, item);
  }
}

function removeTracks(plan, tracks) {
  const nodes = new Set(tracks.flatMap((track) => nodesOf(plan, track)));
  for (const track of tracks) drop(plan, track);
  for (const node of nodes) {
    if (legsOf(plan, node).length === 2) dissolve(plan, node);
    else wire(plan, node);
  }
}

/** A joint or a diamond leaves its tracks whole, a point loses its branch, an end its track. */
function removeNode(plan, node) {
  const legs = legsOf(plan, node);
  const leg = (port) => legs.find((each) => each.end.port === port);
  if (legs.length === 4 && leg("a1") && leg("b1")) splice(plan, leg("a1"), leg("b1"));
  if (legsOf(plan, node).length === 2) dissolve(plan, node);
  else if (!legs.length) wire(plan, node);
  else removeTracks(plan, [(leg("minus") ?? legs[0]).track]);
}
