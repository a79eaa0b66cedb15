// Cutting and joining track, and working out from the geometry what a node is.

import { dot, least, lengthOf, same, segmentAt, sortedBy, straightened, tidy } from "./geometry.js";
import { Refused, add, all, circuitOf, detectorOf, drop, isEnd, legsOf, lineOf } from "./plan.js";
import { setDetector, signalsAt, unusedId } from "./plan.js";

export const nodeAt = (plan, spot) => all(plan, "node").find((node) => same(node.at, spot));

export const tracksAt = (plan, spot) =>
  all(plan, "track").filter((track) => !track.hidden && segmentAt(lineOf(plan, track), spot) >= 0);

/** The node at a spot; a new one cuts every track that passes there. It is not yet wired. */
export function cutAt(plan, at) {
  const present = nodeAt(plan, at);
  if (present) return present;
  const crossed = tracksAt(plan, at);
  const node = add(plan, "node", { id: unusedId(plan, "j"), at, kind: "joint", auto: true });
  for (const track of crossed) {
    const line = lineOf(plan, track);
    const index = segmentAt(line, at) + 1;
    const halves = [
      [...line.slice(0, index), at],
      [at, ...line.slice(index)],
    ].map(straightened);
    const rest = add(plan, "track", structuredClone(track));
    [track, rest].forEach((half, side) => {
      half.ends[1 - side] = { node: node.key, port: "" };
      half.via = halves[side].slice(1, -1);
      if (half.length) half.length = tidy((half.length * lengthOf(halves[side])) / lengthOf(line));
    });
  }
  return node;
}

/** Gives a node the kind and the ports that suit the tracks that now meet at it. */
export function wire(plan, node) {
  const legs = legsOf(plan, node);
  if (legs.length > 4) throw new Refused("crowded");
  if (legs.length > 2 && signalsAt(plan, node).length) throw new Refused("signal_there");
  if (legs.length !== 2) for (const signal of signalsAt(plan, node)) drop(plan, signal);
  if (!legs.length) return void drop(plan, node);
  const kind = ["buffer", "joint", "point", "diamond"][legs.length - 1];
  if (kind !== node.kind && !(kind === "buffer" && isEnd(node))) {
    Object.assign(node, { kind, auto: true });
    delete node.points;
    delete node.label;
  }
  for (const [port, leg] of Object.entries(portsOf(legs))) leg.end.port = port;
}

function portsOf(legs) {
  const across = sortedBy(legs, (leg) => leg.way[0]);
  const opposite = (leg, others) => sortedBy(others, (other) => dot(leg.way, other.way));
  const besides = (leg) => legs.filter((other) => other !== leg);
  if (legs.length === 1) return { end: legs[0] };
  if (legs.length === 2) return { left: across[0], right: across[1] };
  if (legs.length === 3) {
    // The two legs that lie closest together are the branches, and the straighter one is plus.
    const toe = least(legs, (leg) => -dot(...besides(leg).map((other) => other.way)));
    const [plus, minus] = opposite(toe, besides(toe));
    return { toe, plus, minus };
  }
  const [a1, a2] = across;
  const [b1, b2] = opposite(a1, across.slice(2));
  return { a1, a2, b1, b2 };
}

/** Makes one track of two legs of a node, and one track circuit of their two. */
export function splice(plan, one, other) {
  if (one.track === other.track) return void drop(plan, one.track);
  const named = (leg) => (leg.track.auto ? 2 : detectorOf(leg.track).endsWith("СП") ? 0 : 1);
  const { track } = least([one, other], named);
  const [first, second] =
    track.ends[1] === one.end || track.ends[0] === other.end ? [one, other] : [other, one];
  const lengths = [one, other].map((leg) => leg.track.length);
  drop(plan, track === one.track ? other.track : one.track);
  track.via = straightened([...first.line.toReversed(), ...second.line]).slice(1, -1);
  track.ends = [first.far, second.far];
  track.length = lengths.every(Boolean) ? tidy(lengths[0] + lengths[1]) : track.length;
  if (track.auto) return;
  for (const each of circuitOf(plan, track)) setDetector(each, detectorOf(track));
}

/** Takes out a node that has two tracks, which become one. */
export function dissolve(plan, node) {
  const legs = legsOf(plan, node);
  if (legs.some((leg) => leg.track.hidden)) return wire(plan, node);
  splice(plan, ...legs);
  for (const signal of signalsAt(plan, node)) drop(plan, signal);
  drop(plan, node);
}
