// Names that the user gives. Stored routes, fixtures and objects bound by hand follow them.

import { Refused, all, circuitOf, detectorOf, drawnObjects, firstFree, kindOf } from "./plan.js";
import { nameOf, objectsOf, pointsOf, setDetector } from "./plan.js";

/** Makes an item show the object `id`. `index` picks one of a double slip's two points. */
export function bind(plan, item, id, index = 0) {
  const [old, name] = [objectsOf(item)[index], nameOf(id)];
  if (item.type === "track") {
    const whole = old && name ? all(plan, "track").filter((t) => detectorOf(t) === old) : [];
    for (const track of [...circuitOf(plan, item), ...whole]) {
      setDetector(track, id);
      delete track.auto;
    }
  } else if (item.type === "signal") {
    const holder = all(plan, "signal").find((s) => s !== item && s.name === name && !s.auto);
    if (holder) throw new Refused("name_taken");
    item.name = name;
  } else if (item.type === "node") {
    const coupled = all(plan, "node").filter((node) => objectsOf(node).includes(old));
    for (const node of coupled) setPoint(node, objectsOf(node).indexOf(old), name);
  } else item.object = id;
  delete item.auto;
  if (old && name && item.type !== "fixture") follow(plan, old, id);
}

/** Two points that one machine or one control works, such as a crossover's, share a name: 1/3. */
export function couple(plan, nodes) {
  const names = [...new Set(nodes.map((node) => pointsOf(node)[0]))];
  const name = names.toSorted((a, b) => a.localeCompare(b, "ru", { numeric: true })).join("/");
  for (const node of nodes) setPoint(node, 0, name);
  for (const old of names) follow(plan, `point:${old}`, `point:${name}`);
}

export const partnersOf = (plan, node) =>
  all(plan, "node").filter(
    (other) => other !== node && pointsOf(other).includes(pointsOf(node)[0]),
  );

export function uncouple(plan, node) {
  const [shared] = pointsOf(node);
  const nodes = all(plan, "node").filter((each) => pointsOf(each).includes(shared));
  const taken = new Set(all(plan, "node").flatMap(pointsOf));
  const halves = shared.split("/");
  const names = nodes.map((each, i) => {
    const wanted = halves.includes(each.id) ? each.id : (halves[i] ?? shared);
    const name = firstFree(taken, (n) => (n > 1 ? `${wanted}.${n}` : wanted));
    setPoint(each, pointsOf(each).indexOf(shared), name);
    return name;
  });
  for (const route of all(plan, "route")) renamePoint(route, shared, names);
}

export function renameNode(plan, node, id) {
  if (all(plan, "node").some((other) => other !== node && other.id === id && !other.auto)) {
    throw new Refused("name_taken");
  }
  const isSignal = drawnObjects(plan).has(`signal:${node.id}`);
  for (const route of all(plan, "route")) if (route.exit === node.id && !isSignal) route.exit = id;
  node.id = id;
  delete node.auto;
}

function setPoint(node, index, name) {
  node.points = pointsOf(node).with(index, name);
  delete node.auto;
}

function follow(plan, old, id) {
  if (old === id || kindOf(old) !== kindOf(id)) return;
  const [was, name] = [old, id].map(nameOf);
  for (const fixture of all(plan, "fixture")) if (fixture.object === old) fixture.object = id;
  const bound = all(plan, "object");
  if (!bound.some((each) => each.id === id))
    for (const each of bound) if (each.id === old) each.id = id;
  for (const route of all(plan, "route")) {
    if (kindOf(id) === "point") renamePoint(route, was, [name]);
    if (kindOf(id) !== "signal") continue;
    for (const end of ["entry", "exit"]) if (route[end] === was) route[end] = name;
  }
}

function renamePoint(route, was, names) {
  const renamed = ([name, lie]) => (name === was ? names : [name]).map((each) => [each, lie]);
  route.points &&= Object.fromEntries(Object.entries(route.points).flatMap(renamed));
}
