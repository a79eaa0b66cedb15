// One station's elements, on however many drawings, indexed so that work follows change.

import { updateBadge } from "./badges.js";

const DETECTED = ["plus", "minus"];

class Index extends Map {
  add(key, value) {
    if (this.has(key)) this.get(key).push(value);
    else this.set(key, [value]);
  }

  all(key) {
    return this.get(String(key)) ?? [];
  }
}

export class Station {
  #objects = new Index();
  #edges = new Index();
  #nodes = new Index();
  #blades = new Index();
  #sectionsByPoint = new Index();
  #states = new Map();
  #marked = new Map();

  add(element) {
    const { object, edge, node, blade, paths } = element.dataset;
    if (object !== undefined) this.#objects.add(object, element);
    if (edge !== undefined) this.#edges.add(edge, element);
    if (node !== undefined) this.#nodes.add(node, element);
    if (blade !== undefined) this.#blades.add(blade, element);
    if (paths !== undefined) {
      const section = JSON.parse(paths).map(([edges, lie]) => ({ edges, lie }));
      const points = new Set(section.flatMap(({ lie }) => Object.keys(lie)));
      for (const point of points) this.#sectionsByPoint.add(point, section);
    }
  }

  apply(objects) {
    const sections = new Set();
    for (const [id, { state, flags = [] }] of Object.entries(objects)) {
      this.#states.set(id, state);
      for (const element of this.#objects.all(id)) show(element, state, flags);
      for (const blade of this.#blades.all(id)) {
        blade.toggleAttribute("data-on", blade.dataset.lie === state);
      }
      for (const section of this.#sectionsByPoint.all(id)) sections.add(section);
    }
    for (const section of sections) this.#light(section);
  }

  forget() {
    const ids = [...this.#objects.keys()];
    this.apply(Object.fromEntries(ids.map((id) => [id, { state: "unknown" }])));
  }

  mark(name, { objects = [], edges = [], nodes = [] }) {
    const before = this.#marked.get(name) ?? new Set();
    const after = new Set([
      ...[...objects].flatMap((id) => this.#objects.all(id)),
      ...[...edges].flatMap((index) => this.#edges.all(index)),
      ...[...nodes].flatMap((id) => this.#nodes.all(id)),
    ]);
    for (const element of before) if (!after.has(element)) setMark(element, name, false);
    for (const element of after) if (!before.has(element)) setMark(element, name, true);
    this.#marked.set(name, after);
  }

  note(id, text) {
    for (const element of this.#objects.all(id)) {
      if (text) element.dataset.note = text;
      else delete element.dataset.note;
      updateBadge(element);
    }
  }

  // A point without detection may lie either way, and with no way through at all the whole
  // section lights: doubt must never hide an occupied piece of track.
  #light(paths) {
    const allows = ([point, position]) => {
      const state = this.#states.get(point);
      return state === position || !DETECTED.includes(state);
    };
    const open = paths.filter(({ lie }) => Object.entries(lie).every(allows));
    const lit = new Set(open.flatMap(({ edges }) => edges));
    for (const index of new Set(paths.flatMap(({ edges }) => edges))) {
      const idle = lit.size > 0 && !lit.has(index);
      for (const edge of this.#edges.all(index)) edge.toggleAttribute("data-idle", idle);
    }
  }
}

function show(element, state, flags) {
  const written = flags.join(" ");
  if (element.dataset.state === state && element.dataset.flags === written) return;
  element.dataset.state = state;
  element.dataset.flags = written;
  element.classList.toggle("releasing", state === "releasing");
  for (const part of element.querySelectorAll("[data-when]")) {
    const { when } = part.dataset;
    part.toggleAttribute("data-on", when === state || flags.includes(when));
  }
}

function setMark(element, name, on) {
  const marks = (element.dataset.marks ?? "").split(" ").filter((mark) => mark && mark !== name);
  if (on) marks.push(name);
  if (marks.length) element.dataset.marks = marks.join(" ");
  else delete element.dataset.marks;
  updateBadge(element);
}
