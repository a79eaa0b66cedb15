// Who controls each station, and taking or giving up control of the active one.

import { act, path } from "../core/api.js";
import { config, hasRole, stationName } from "../core/config.js";
import { desk } from "../core/desk.js";
import { ask } from "../core/dialog.js";
import { h, showList } from "../core/dom.js";
import { t } from "../core/i18n.js";
import { reported } from "../core/toast.js";

function actionsAt(station) {
  const { controller } = desk.station(station) ?? {};
  const route = path`/stations/${station}/control`;
  if (!hasRole("dispatcher", "supervisor", "station_operator")) return [];
  if (controller === null) {
    return [{ name: t("take"), title: t("Take control"), run: () => act("POST", route) }];
  }
  if (controller !== config.user) return [];
  const title = t("Give up control");
  const content = h("p", {}, t("Nobody will control {name}.", { name: stationName(station) }));
  const run = () => ask({ title, content, send: () => act("DELETE", route) });
  return [{ name: t("release"), title, run }];
}

export function addControl(workplace) {
  workplace.offer(actionsAt);

  const show = () => {
    for (const label of document.querySelectorAll("[data-controller]")) {
      const station = desk.station(label.closest("[data-station]").dataset.station);
      label.textContent = station?.controller ?? "";
    }
    const station = desk.station(workplace.station);
    const shown = station ? [{ id: station.id, controller: station.controller }] : [];
    showList(document.getElementById("control"), shown, holder);
  };
  desk.watch(show);
  workplace.on("station", show);
}

function holder({ id, controller }) {
  const mine = controller === config.user;
  const words = controller ? t("Controlled by {user}", { user: controller }) : t("No controller");
  const button = ({ title, run }) =>
    h("button", { type: "button", "data-acts": true, onclick: () => reported(run()) }, title);
  return h("span", {}, h(mine ? "b.chip.good" : "b.chip", {}, words), actionsAt(id).map(button));
}
