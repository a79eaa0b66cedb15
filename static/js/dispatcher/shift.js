// The shift's view: every station and district with its mode and holder, and the whole hand-over.

import { config } from "../core/config.js";
import { desk } from "../core/desk.js";
import { ask } from "../core/dialog.js";
import { byId, h, showList } from "../core/dom.js";
import { t } from "../core/i18n.js";
import { reported } from "../core/toast.js";
import { openItems } from "./open-items.js";
import * as places from "./places.js";

const separate = () => desk.state.stations.flatMap(places.placesOf).filter(({ apart }) => apart);
const held = () => separate().filter(({ controller }) => controller === config.user);
const free = () =>
  separate().filter((place) => !place.controller && places.actionsOn(place).length > 0);

function row({ mode, ...place }) {
  const name = places.placeName(place);
  const link = h("a", { href: `/dispatcher/${encodeURIComponent(place.station)}` }, name);
  return h(
    place.district ? "tr.district" : "tr",
    { "data-place": [place.station, place.district].filter(Boolean).join("/") },
    h("th", { scope: "row" }, link),
    h("td", {}, !place.district && places.modeChip(mode)),
    h("td", {}, places.holderChip(place.controller)),
    h("td", {}, h("div.toolbar", {}, places.actionsOn(place).map(places.actionButton))),
  );
}

function takeFree() {
  const wanted = free();
  return ask({
    title: t("Take all free stations"),
    content: h("p", {}, wanted.map(places.placeName).join("; ")),
    send: async () => {
      for (const place of wanted) await places.take(place);
    },
  });
}

let itemsFor = null;
async function showItems() {
  const stations = [...new Set(held().map(({ station }) => station))];
  const key = JSON.stringify(stations);
  if (key === itemsFor) return;
  itemsFor = key;
  byId("shift-items").replaceChildren();
  const items = stations.length ? await openItems(stations) : "";
  if (key === itemsFor) byId("shift-items").replaceChildren(items);
}

byId("take-free").addEventListener("click", takeFree);
byId("hand-over").addEventListener("click", () =>
  reported(places.offer(t("Hand over the shift"), held())),
);
desk.watch(({ whole, stations }) => {
  const rows = stations.flatMap((station) =>
    places.placesOf(station).map((place) => ({ ...place, mode: station.mode })),
  );
  showList(byId("places"), rows, row);
  byId("take-free").disabled = free().length === 0;
  byId("hand-over").disabled = held().length === 0;
  byId("nothing-held").hidden = !whole || held().length > 0;
  showItems();
});
