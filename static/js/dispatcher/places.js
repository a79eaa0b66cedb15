// A place is a station or one district of it. Its mode and holder in words, and what can be done.

import { act, get, path, withQuery } from "../core/api.js";
import { config, hasRole, stationName } from "../core/config.js";
import { desk } from "../core/desk.js";
import { ask, field, tell } from "../core/dialog.js";
import { h } from "../core/dom.js";
import { t } from "../core/i18n.js";
import { live } from "../core/live.js";
import { reported } from "../core/toast.js";
import { reasonField } from "./responsible.js";

const MODES = {
  dispatcher: t("Dispatcher's mode"),
  station: t("Station mode"),
  reserve: t("Reserve mode"),
  hub: t("From the hub"),
  combined: t("Combined mode"),
  autonomous: t("Autonomous mode"),
  unknown: t("Mode unknown"),
};
const CAPACITIES = {
  dispatcher: t("as dispatcher"),
  operator: t("as station operator"),
  hub: t("from the hub station"),
};

export const modeWords = (mode) => MODES[mode];

export function modeChip(mode) {
  const tone = { dispatcher: "plain", reserve: "danger", unknown: "warning" }[mode] ?? "busy";
  return h(`span.chip.${tone}`, { "data-mode": mode }, MODES[mode]);
}

export function holderChip(user) {
  const words = user ? t("Controlled by {user}", { user }) : t("No controller");
  return h(user === config.user ? "b.chip.good" : "b.chip", {}, words);
}

export function placeName({ station, district }) {
  const part = desk.station(station)?.districts.find(({ id }) => id === district)?.name ?? district;
  return [stationName(station), part].filter(Boolean).join(", ");
}

/** The station first, then its districts. `apart` marks a district with a holder of its own. */
export function placesOf({ id: station, controller, districts }) {
  const parts = districts.map((each) => ({
    station,
    district: each.id,
    controller: each.controller,
    apart: each.controller !== controller,
  }));
  return [{ station, district: "", controller, apart: true }, ...parts];
}

function mayHold({ id, hub, autonomous, view_only }) {
  if (view_only) return false;
  const own = (station) => config.stations.some((each) => each.id === station && each.own);
  if (hasRole("station_operator") && (own(id) || own(hub))) return true;
  return hasRole("dispatcher", "supervisor") && own(id) && !autonomous;
}

export const take = ({ station, district }) =>
  act("POST", withQuery(path`/stations/${station}/control`, { district }));

const about = (...places) => h("p", {}, h("b", {}, places.map(placeName).join("; ")));
const noteField = (name) => field(t("Note, if any"), h("input", { name, maxlength: 2000 }));

function giveUp(place) {
  const route = withQuery(path`/stations/${place.station}/control`, { district: place.district });
  return ask({
    title: t("Give up control"),
    content: h("p", {}, t("You will no longer control {name}.", { name: placeName(place) })),
    send: () => act("DELETE", route),
  });
}

/** Offers places to one of the people who could hold them all. */
export async function offer(title, places) {
  const candidates = ({ station }) => get(path`/stations/${station}/control/candidates`);
  const [first, ...others] = (await Promise.all(places.map(candidates))).map(({ items }) => items);
  const fit = first.filter(({ username }) =>
    others.every((items) => items.some((each) => each.username === username)),
  );
  if (!fit.length) return tell(title, h("p", {}, t("Nobody else has the right to control this.")));
  const options = fit.map(({ username, capacity }) =>
    h("option", { value: username }, `${username} (${CAPACITIES[capacity]})`),
  );
  const choice = h("select", { name: "to", required: true }, h("option"), options);
  const named = places.map(({ station, district }) => ({ station, district }));
  return ask({
    title,
    content: [about(...places), field(t("Hand over to"), choice), noteField("note")],
    confirm: t("Make the offer"),
    send: (values) => act("POST", "/handovers", { ...values, places: named }),
  });
}

function claim(way, place, { fields, ...dialog }) {
  const route = path`/stations/${place.station}/control/${way}`;
  return ask({
    ...dialog,
    content: [about(place), place.controller && h("p", {}, holderChip(place.controller)), fields],
    send: ({ reason }) => act("POST", route, { reason, district: place.district }),
  });
}

/** Actions as the command bar takes them. The server has the last word on each. */
export function actionsOn(place) {
  const station = desk.station(place.station);
  if (!station || !mayHold(station)) return [];
  const mine = place.controller === config.user;
  const held = Boolean(place.controller) && !mine;
  // СУ is the dispatcher's offer, made through the station itself.
  const invited =
    hasRole("station_operator") &&
    station.capacity === "dispatcher" &&
    ["offered", "station"].includes(live.stateOf(station.id, "mode:station").state);
  const request = (title) => claim("request", place, { title, fields: noteField("reason") });
  const seize = (title) => claim("take-over", place, { title, danger: true, fields: reasonField() });
  const all = [
    [!place.controller || (held && invited), "take", t("take"), t("Take control"), () => take(place)],
    [mine, "offer", t("hand over"), t("Hand over control"), (title) => offer(title, [place])],
    [mine && place.apart, "release", t("release"), t("Give up control"), () => giveUp(place)],
    [held, "ask", t("ask"), t("Ask for control"), request],
    [held && hasRole("supervisor"), "seize", t("take over"), t("Take over control"), seize],
  ];
  const part = station.districts.find(({ id }) => id === place.district)?.name;
  return all
    .filter(([possible]) => possible)
    .map(([, kind, word, title, run]) => ({
      kind,
      name: part ? `${word} ${part}` : word,
      title,
      danger: kind === "seize",
      atOnce: kind === "take",
      run: () => run(title),
    }));
}

export function actionButton({ title, danger, run }) {
  const onclick = ({ target }) => {
    target.closest("dialog")?.close();
    reported(run());
  };
  return h(danger ? "button.grave" : "button", { type: "button", "data-acts": true, onclick }, title);
}
