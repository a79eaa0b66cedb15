// What the archive and the journal hold for a timing diagram's view, laid out in lanes.

import { get, path } from "../core/api.js";
import { t } from "../core/i18n.js";
import { iso } from "./links.js";

const MOST_COMMANDS = 300;
// The journal finds a command by its first stage, which may lie before the view.
const COMMAND_LIFE_MS = 300_000;

const timed = (items) => items.map((item) => ({ ...item, at: Date.parse(item.at) }));

export const NOTHING = { read: null, traces: new Map(), commands: [], note: "" };

export async function readRecording(station, { names, from, to }) {
  if (!names.length) return NOTHING;
  const query = new URLSearchParams([["from", iso(from)], ["to", iso(to)], ...names.map((name) => ["name", name])]);
  const [answer, journal] = await Promise.all([
    get(`${path`/stations/${station}/traces`}?${query}`),
    get("/journal/command", { station, from: iso(from - COMMAND_LIFE_MS), to: iso(to), limit: MOST_COMMANDS }),
  ]);
  const commands = journal.items.map((command) => ({ ...command, stages: timed(command.stages) }));
  const whole = answer.complete && !journal.next;
  return {
    read: { from: Date.parse(answer.from), to: Date.parse(answer.to), complete: answer.complete },
    traces: new Map(Object.entries(answer.traces).map(([name, edges]) => [name, timed(edges)])),
    commands: commands.filter(({ stages }) => stages.at(-1).at >= from).reverse(),
    note: whole ? "" : t("This interval holds too much to draw it all: zoom in."),
  };
}

/** A command on the object of a traced impulse has a lane of its own; all others share one. */
export function lanesOf(names, { traces, commands }, impulses) {
  const objects = new Set(names.map((name) => impulses.get(name)?.object));
  const byName = Map.groupBy(commands, ({ object, name }) => (objects.has(object) ? name : null));
  const others = byName.get(null);
  byName.delete(null);
  return [
    ...names.map((name) => ({ name, title: impulses.get(name)?.title, edges: traces.get(name) ?? [] })),
    ...[...byName].map(([name, same]) => ({ name, title: same[0].title, commands: same, related: true })),
    ...(others ? [{ name: t("Other commands"), commands: others, related: false }] : []),
  ];
}

/** A trace's first value is where the reading began, which is no edge. */
export const edgesOf = ({ edges, commands }) =>
  (edges?.slice(1) ?? commands.flatMap(({ stages }) => stages)).map(({ at }) => at);
