// Suggests names by the railway's conventions. The throat where odd (Н) trains arrive has the odd
// points and shunting signals, counted from the outside in. Tracks count from the main line.

import { boundsOf, sortedBy } from "./geometry.js";
import {
  MACHINES,
  all,
  circuitOf,
  detectorOf,
  firstFree,
  isEnd,
  legFinder,
  nodesOf,
} from "./plan.js";
import { pointsOf, setDetector } from "./plan.js";

export function suggestNames(plan) {
  if (!Object.values(plan.items).some((item) => item.auto)) return;
  const station = survey(plan);
  nameNodes(station);
  const { entries, outside } = waysIn(station);
  const signals = station.inward(all(plan, "signal").filter((signal) => signal.auto));
  const taken = new Set(all(plan, "signal").flatMap((signal) => (signal.auto ? [] : signal.name)));
  for (const signal of signals.filter((each) => entries.has(each))) {
    const letter = station.letterOf(signal);
    signal.name = firstFree(taken, (n) => letter + (["", "Д"][n - 1] ?? `Д${n - 1}`));
  }
  nameCircuits(station, entries, outside);
  for (const signal of signals.filter((each) => !entries.has(each))) {
    const node = plan.items[signal.node];
    if (signal.shunt) signal.name = firstFree(taken, (n) => `М${n}`, station.firstNumber(node), 2);
    else {
      const behind = station.legs(node).find((leg) => leg.end.port !== signal.facing)?.track;
      const track = Number(/^(\d+)П$/.exec(behind?.section)?.[1] ?? 1);
      signal.name = firstFree(taken, (n) => station.letterOf(signal) + n, track);
    }
  }
}

function survey(plan) {
  const legs = legFinder(plan);
  const bounds = boundsOf(all(plan, "node").map((node) => node.at));
  const wayOf = (signal) => {
    const ahead = legs(plan.items[signal.node]).find((leg) => leg.end.port === signal.facing);
    return (ahead?.way[0] ?? 1) < 0 ? -1 : 1;
  };
  // Odd trains run to the right, unless a signal that is already named says otherwise.
  const known = all(plan, "signal").find((signal) => !signal.auto && /^[НЧ]/.test(signal.name));
  const odd = known ? wayOf(known) * (known.name[0] === "Н" ? 1 : -1) : 1;
  const x = (item) => (item.at ?? plan.items[item.node].at)[0];
  return {
    plan,
    legs,
    bounds,
    signals: Map.groupBy(all(plan, "signal"), (signal) => signal.node),
    letterOf: (signal) => (wayOf(signal) === odd ? "Н" : "Ч"),
    firstNumber: (node) => ((x(node) - bounds.middle) * odd <= 0 ? 1 : 2),
    inward: (items) => sortedBy(items, (item) => -Math.abs(x(item) - bounds.middle)),
  };
}

function nameNodes({ plan, bounds, inward, firstNumber }) {
  const settled = all(plan, "node").filter((node) => !node.auto);
  const points = new Set(settled.flatMap(pointsOf).flatMap((name) => name.split("/")));
  const ids = new Set(settled.map((node) => node.id));
  for (const node of inward(all(plan, "node").filter((each) => each.auto))) {
    const number = (taken, stem) => firstFree(taken, (n) => stem + n, firstNumber(node), 2);
    if (isEnd(node)) {
      const outermost = node.at[0] === bounds.left || node.at[0] === bounds.right;
      node.kind = outermost ? "boundary" : "buffer";
      node.id = number(ids, outermost ? "П" : "Т");
    } else if (MACHINES[node.kind]) {
      node.points = Array.from({ length: MACHINES[node.kind] }, () => number(points, ""));
      node.id = firstFree(ids, (n) => node.points.join("-") + (n > 1 ? `.${n}` : ""));
    } else node.id = firstFree(ids, (n) => `j${n}`);
  }
}

/** The entry signals, and for each track beyond one, that signal and how far out it lies. */
function waysIn({ plan, legs, signals }) {
  const [entries, outside] = [new Set(), new Map()];
  for (const boundary of all(plan, "node").filter((node) => node.kind === "boundary")) {
    const passed = [];
    let [leg] = legs(boundary);
    while (leg && plan.items[leg.far.node].kind === "joint" && !passed.includes(leg.track)) {
      const { far, track } = leg;
      const here = signals.get(far.node) ?? [];
      const entry = here.find((signal) => signal.facing !== far.port && !signal.shunt);
      passed.push(track);
      if (entry) {
        entries.add(entry);
        passed.forEach((each, i) =>
          outside.set(each, { entry, line: i === 0, away: passed.length - i }),
        );
      }
      leg = !here.length && legs(plan.items[far.node]).find((next) => next.end !== far);
    }
  }
  return { entries, outside };
}

function nameCircuits(station, entries, outside) {
  const { plan, legs, signals, bounds } = station;
  const tracks = all(plan, "track");
  const taken = new Set(tracks.filter((track) => !track.auto).map(detectorOf));
  const unique = (kind, stem, suffix = "") =>
    firstFree(taken, (n) => `${kind}:${stem}${n > 1 ? `-${n}` : ""}${suffix}`);
  const pointsIn = (circuit) => {
    const names = circuit.flatMap((track) => nodesOf(plan, track)).flatMap(pointsOf);
    return sortedBy([...new Set(names.map((name) => name.split("/")[0]))], parseFloat);
  };

  function suggest(circuit) {
    const settled = circuit.find((track) => !track.auto);
    if (settled) return detectorOf(settled);
    const points = pointsIn(circuit);
    if (points.length)
      return unique("section", [...new Set([points[0], points.at(-1)])].join("-"), "СП");
    const beyond = outside.get(circuit[0]);
    if (beyond?.line) return unique("line", beyond.entry.name);
    if (beyond) return unique("approach", beyond.away + beyond.entry.name);
    const nodes = nodesOf(plan, circuit[0]);
    const guards = nodes.flatMap((node) => signals.get(node.key) ?? []);
    const entry = guards.find((signal) => entries.has(signal));
    if (entry) return unique("section", entry.name, "П");
    const central = (nodes[0].at[0] - bounds.middle) * (nodes[1].at[0] - bounds.middle) <= 0;
    const beside = nodes
      .flatMap(legs)
      .map((leg) => pointsIn([leg.track])[0])
      .filter(Boolean);
    if (!central && beside.length === 2 && guards.every((signal) => signal.shunt)) {
      return unique("section", beside.join("/"), "П");
    }
    return firstFree(taken, (n) => `section:${n}П`);
  }

  const main = all(plan, "node").find((node) => node.kind === "boundary")?.at[1] ?? 0;
  const offMain = (track) => Math.abs(nodesOf(plan, track)[0].at[1] - main);
  const waiting = new Set(
    sortedBy(
      tracks.filter((track) => track.auto),
      offMain,
    ),
  );
  for (const track of waiting) {
    const circuit = circuitOf(plan, track, legs);
    const id = suggest(circuit);
    for (const each of circuit) if (waiting.delete(each)) setDetector(each, id);
  }
}
