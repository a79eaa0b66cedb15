// Between plan.toml's lists, as JSON, and the plan under edit. Nothing is lost either way.

import { add, emptyPlan, isEnd, pointsOf } from "./plan.js";

const LISTS = {
  node: "nodes",
  track: "tracks",
  signal: "signals",
  fixture: "fixtures",
  platform: "platforms",
  label: "labels",
  route: "routes",
  object: "objects",
};
const BARE_PORTS = ["right", "left"];

/** `keys` has the key of each entry of each list. An entry at a missing node becomes a `stray`. */
export function fromFile(file) {
  const plan = emptyPlan();
  const nodes = new Map();
  const endOf = (text, side) => {
    const cut = nodes.has(text) ? text.length : text.lastIndexOf(":");
    const node = cut > 0 && nodes.get(text.slice(0, cut));
    const bare = node?.kind === "joint" ? BARE_PORTS[side] : "end";
    return node && { node: node.key, port: text.slice(cut + 1) || bare };
  };
  const readers = {
    node: (entry) => ({ kind: "joint", ...entry }),
    track({ from, to, ...rest }) {
      const ends = [from, to].map(endOf);
      return ends.every(Boolean) && { via: [], ...rest, ends };
    },
    signal: (entry) => nodes.has(entry.node) && { ...entry, node: nodes.get(entry.node).key },
  };
  const keys = {};
  for (const [type, list] of Object.entries(LISTS)) {
    keys[list] = (file[list] ?? []).map((entry) => {
      const fields = readers[type] ? readers[type](entry) : entry;
      const item = fields ? add(plan, type, fields) : add(plan, "stray", { list, entry });
      if (type === "node" && !nodes.has(item.id)) nodes.set(item.id, item);
      return item.key;
    });
  }
  return { plan, keys };
}

export function toFile(plan) {
  const endText = ({ node: key, port }, side) => {
    const node = plan.items[key];
    const bare = isEnd(node) ? "end" : BARE_PORTS[side];
    return port === bare ? node.id : `${node.id}:${port}`;
  };
  const writers = {
    node({ points, ...node }) {
      const implied = points?.length === 1 && pointsOf(node)[0] === points[0];
      return implied ? node : { ...node, points };
    },
    track: ({ ends, ...rest }) => ({ from: endText(ends[0], 0), to: endText(ends[1], 1), ...rest }),
    signal: ({ shunt, ...signal }) => ({ ...signal, node: plan.items[signal.node].id }),
    stray: ({ entry }) => entry,
  };
  const [file, keys] = [{}, {}];
  for (const { type, key, auto, ...fields } of Object.values(plan.items)) {
    const list = LISTS[type] ?? fields.list;
    (file[list] ??= []).push(writers[type]?.(fields) ?? fields);
    (keys[list] ??= []).push(key);
  }
  return { file, keys };
}
