// Who controls each station and in which mode, on the plans and in the command bar.

import { stationName } from "../core/config.js";
import { desk } from "../core/desk.js";
import { tell } from "../core/dialog.js";
import { h, showList, showText } from "../core/dom.js";
import { t } from "../core/i18n.js";
import { autoActions, autoChip, autoWords } from "./auto-routing.js";
import * as places from "./places.js";

const placesAt = (id) => (desk.station(id) ? places.placesOf(desk.station(id)) : []);

export function addControl(workplace) {
  workplace.offer((station) => placesAt(station).flatMap(places.actionsOn));

  const labels = [...document.querySelectorAll("[data-controller]")].map((label) => ({
    label,
    station: label.closest("[data-station]").dataset.station,
  }));
  const figures = document.querySelectorAll(".neighbours figure");

  const show = () => {
    for (const { label, station } of labels) {
      const tone = autoChip(station)?.dataset.auto ?? "";
      showText(label, summary(desk.station(station), label.dataset.controller === "brief"));
      if (label.dataset.autoTone !== tone) label.dataset.autoTone = tone;
    }
    for (const figure of figures) {
      figure.toggleAttribute("data-active", figure.dataset.station === workplace.station);
    }
    const station = desk.station(workplace.station);
    showList(document.getElementById("control"), station ? [{ ...station, auto: autoWords(station.id) }] : [], holder);
  };
  desk.watch(show);
  for (const type of ["station", "auto-routing"]) workplace.on(type, show);
}

// A card has no room for both, so there the usual mode goes without saying.
function summary(station, brief) {
  if (!station) return "";
  const holders = new Set(places.placesOf(station).map(({ controller }) => controller));
  const names = [...holders].filter(Boolean).join(", ") || t("No controller");
  const usual = brief && station.mode === "dispatcher";
  const mode = autoWords(station.id) ?? (usual ? "" : places.modeWords(station.mode));
  return mode ? `${mode} · ${names}` : names;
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
    autoChip(station.id),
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
  const auto = autoActions(station).map(places.actionButton);
  const heading = h("p", {}, h("b", {}, t("Automatic route setting (ARS)")), " ", autoChip(station));
  tell(
    t("Control of {name}", { name: stationName(station) }),
    placesAt(station).map(block),
    auto.length > 0 && h("div.place", {}, heading, h("p.toolbar", {}, auto)),
  );
}
