// What a train says of itself: one item of `GET /onboard`.

import { h } from "../core/dom.js";
import { t } from "../core/i18n.js";
import { NONE, figure } from "../equipment/words.js";

const SOURCES = { main: t("from the first unit"), reserve: t("from the second unit") };
const CAR_KINDS = { head: t("head car"), high_voltage: t("high-voltage trailer"), trailer: t("plain trailer") };

const celsius = (degrees) => (degrees === null ? NONE : `${figure(degrees, 0, "exceptZero")} °C`);
const danger = (name, words) => h("span.chip.danger", { "data-value": name }, `△ ${words}`);

function position({ latitude, longitude, height }) {
  if (latitude === null) return NONE;
  const degrees = (value) => ({ degrees: figure(Math.abs(value), 5) });
  const north = latitude < 0 ? t("{degrees}° S", degrees(latitude)) : t("{degrees}° N", degrees(latitude));
  const east = longitude < 0 ? t("{degrees}° W", degrees(longitude)) : t("{degrees}° E", degrees(longitude));
  return [north, east, t("{height} m up", { height })].join(" · ");
}

function doors({ open, released }) {
  if (open) return h("strong", {}, t("doors open"));
  return released ? t("doors shut, released") : t("doors shut, locked");
}

function facts(feed) {
  const rows = [
    ["speed", t("Speed, km/h"), feed.speed ?? NONE],
    ["position", t("Whereabouts"), position(feed)],
    ["left", t("On the left"), doors(feed.doors.left)],
    ["right", t("On the right"), doors(feed.doors.right)],
    ["lights", t("Car lighting"), feed.lights ? t("lights on") : t("lights off")],
    ["outside", t("Outside"), celsius(feed.outside_temperature)],
  ];
  return h("dl", {}, rows.map(([name, title, value]) => [h("dt", {}, title), h("dd", { "data-value": name }, value)]));
}

function carCells(car) {
  if (!car) return [NONE, NONE, NONE, NONE];
  const toilets = car.toilets_occupied.flatMap((occupied, n) => (occupied ? `№ ${n + 1}` : []));
  return [
    CAR_KINDS[car.kind] ?? NONE,
    celsius(car.temperature),
    car.valve_pulled ? danger("valve", t("pulled")) : t("not pulled"),
    toilets.join(", ") || t("none occupied"),
  ];
}

/** A car that has not been heard lately keeps its row, with nothing in it. */
function cars(feed) {
  const heard = new Map(feed.cars.map((car) => [car.number, car]));
  const formation = Array.from({ length: feed.car_count }, (_, n) => n + 1);
  const rows = [...new Set([...formation, ...heard.keys()])].map((number) =>
    h("tr", { "data-car": number }, [number, ...carCells(heard.get(number))].map((cell) => h("td", {}, cell))),
  );
  const titles = [t("Car"), t("Type of car"), t("Inside"), t("Emergency valve"), t("Toilets occupied")];
  return rows.length > 0 && h("table", {}, h("tr", {}, titles.map((title) => h("th", {}, title))), rows);
}

export function drawFeed(feed, title) {
  const heading = (...rest) => h("header", {}, h("h3", {}, title), rest);
  const marks = { "data-feed": feed.link, "data-source": feed.source ?? "none" };
  if (!feed.source) return h("section.onboard", marks, heading(), h("p.muted", {}, t("No data from the train.")));
  return h(
    "section.onboard",
    marks,
    heading(
      h("span.muted", {}, SOURCES[feed.source]),
      feed.reporting_car === null && h("span.chip.warning", {}, t("not initialised")),
      feed.emergency_stop && danger("emergency", t("Emergency stop")),
    ),
    facts(feed),
    cars(feed),
  );
}
