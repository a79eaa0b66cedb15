// Who controls each station and in which mode, on the plans and in the command bar.

import { stationName } from "../core/config.js";
import { desk } from "../core/desk.js";
import { tell } from "../core/dialog.js";
import { h, showList } from "../core/dom.js";
import { t } from "../core/i18n.js";
import * as places from "./places.js";

const placesAt = (id) => (desk.station(id) ? places.placesOf(desk.station(id)) : []);

export function addControl(workplace) {
  workplace.offer((station) => placesAt(station).flatMap(places.actionsOn));

  const show = () => {
    for (const label of document.querySelectorAll("[data-controller]")) {
      label.textContent = summary(desk.station(label.closest("[data-station]").dataset.station));
    }
    for (const figure of document.querySelectorAll(".neighbours figure")) {
      figure.toggleAttribute("data-active", figure.dataset.station === workplace.station);
    }
    const station = desk.station(workplace.station);
    showList(document.getElementById("control"), station ? [station] : [], holder);
  };
  desk.watch(show);
  workplace.on("station", show);
}

function summary(station) {
  if (!station) return "";
  const holders = new Set(places.placesOf(station).map(({ controller }) => controller));
  const names = [...holders].filter(Boolean).join(", ") || t("No controller");
  return `${places.modeWords(station.mode)} · ${names}`;
}

function holder(station) {
  const actions = places.placesOf(station).flatMap(places.actionsOn);
  const take = places.actionsOn(places.placesOf(station)[0]).find(({ kind }) => kind === "take");
  const more = { type: "button", onclick: () => showPlaces(station.id) };
  return h(
    "span",
    {},
    places.modeChip(station.mode),
    places.holderChip(station.controller),
    take && places.actionButton(take),
    actions.length > 0 && h("button", more, t("Control…")),
  );
}

function showPlaces(station) {
  const block = (place) =>
    h(
      "div.place",
      {},
      h("p", {}, h("b", {}, places.placeName(place)), " ", places.holderChip(place.controller)),
      h("p.toolbar", {}, places.actionsOn(place).map(places.actionButton)),
    );
  tell(t("Control of {name}", { name: stationName(station) }), placesAt(station).map(block));
}
