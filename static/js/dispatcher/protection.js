// Blocks and temporary speed restrictions: their actions, their panel and their marks on the plan.

import { config, stationName } from "../core/config.js";
import { desk } from "../core/desk.js";
import { h, showList } from "../core/dom.js";
import { t } from "../core/i18n.js";
import { live } from "../core/live.js";
import { fullTime } from "../core/time.js";
import { reported } from "../core/toast.js";
import { askToBlock, askToLift, askToRestrict, period, speed } from "./protection-dialogs.js";
import { runsTrains } from "./ways.js";

const TRACKS = ["section", "approach", "line"];
const BLOCKABLE = ["point", "signal", ...TRACKS];

const at = (station, records) => records.filter((record) => record.station === station);
const inForce = ({ start }) => !start || Date.parse(start) <= live.now();

export function addProtection(workplace) {
  workplace.offer(async (station) =>
    runsTrains()
      ? (await workplace.table(station, "objects")).flatMap((o) => actionsOn(station, o))
      : [],
  );

  const list = workplace.panel("protection", t("Blocks and restrictions"));
  // Last in an object's menu, but in the dock it must not sink below past commands.
  document.querySelector('[data-panel="commands"]')?.before(list.parentElement);
  const noted = new Map();

  function show() {
    const { blocks, restrictions } = desk.state;
    const here = [...blocks, ...restrictions].filter(({ station }) =>
      config.follow.includes(station),
    );
    const items = here.map((record) => ({ ...record, active: inForce(record) }));
    showList(list, items, (record) => draw(workplace, record));
    config.follow.forEach(mark);
  }

  function mark(station) {
    const { drawings } = workplace;
    const restrictions = at(station, desk.state.restrictions);
    const objects = new Set(restrictions.map(({ object }) => object));
    const blocked = at(station, desk.state.blocks).map(({ object }) => object);
    drawings.mark(station, "blocked", { objects: blocked });
    drawings.mark(station, "restricted", { objects });
    for (const id of new Set([...(noted.get(station) ?? []), ...objects])) {
      drawings.note(station, id, limitOf(restrictions.filter(({ object }) => object === id)));
    }
    noted.set(station, objects);
  }

  desk.watch(show);
  // A restriction comes into force by the clock, with no word from the desk.
  live.on("heartbeat", () => desk.state.restrictions.length && show());
}

/** The lowest limit in force; one that is yet to start stands in brackets. */
function limitOf(restrictions) {
  const lowest = (some) => Math.min(...some.map(({ limit }) => limit));
  const active = restrictions.filter(inForce);
  if (active.length) return String(lowest(active));
  return restrictions.length ? `(${lowest(restrictions)})` : "";
}

function actionsOn(station, object) {
  const values = { name: object.name, object: object.title };
  const on = (records) => at(station, records).filter((record) => record.object === object.id);
  const action = (name, title, run) => ({ name, title, object: object.id, run });
  const lift = (name, title) => (record) => {
    const which = record.limit ? speed(record.limit) : record.note;
    return action(name, `${title} (${which})`, () => askToLift(record, object));
  };
  return [
    BLOCKABLE.includes(object.kind) &&
      action(t("block {name}", values), t("Block: {object}", values), () =>
        askToBlock(station, object),
      ),
    ...on(desk.state.blocks).map(lift(t("unblock {name}", values), t("Lift the block"))),
    TRACKS.includes(object.kind) &&
      action(t("limit {name}", values), t("Restrict speed: {object}", values), () =>
        askToRestrict(station, object),
      ),
    ...on(desk.state.restrictions).map(
      lift(t("unlimit {name}", values), t("Lift the restriction")),
    ),
  ].filter(Boolean);
}

function draw(workplace, record) {
  const { id, station, limit, note, user, active } = record;
  // A later version of the project may lack the object, and the record must still be liftable.
  const object = { title: record.object };
  const onclick = () => workplace.drawings.reveal(station, record.object);
  const name = h("button.locate", { onclick, title: t("Show it on the plan") }, object.title);
  reported(workplace.object(station, record.object)).then((found) => {
    if (found) name.textContent = object.title = found.title;
  });
  const chip = limit
    ? h(active ? "b.chip.warning" : "span.chip", {}, `▽ ${speed(limit)}`)
    : h("b.chip.blocked", {}, `⊘ ${t("under a block")}`);
  const lift = { "data-acts": true, onclick: () => askToLift(record, object) };
  return h(
    "li",
    { "data-protection": id },
    h("p.line", {}, h("b", {}, name), chip),
    note && h("p.note", {}, note),
    h(
      "p.muted",
      {},
      limit ? period(record) : fullTime(record.at),
      !active && ` · ${t("not yet in force")}`,
    ),
    h(
      "p.line.foot",
      {},
      h("span.muted", {}, `${stationName(station)} · ${user}`),
      runsTrains() && h("button.small", lift, t("Lift it…")),
    ),
  );
}
