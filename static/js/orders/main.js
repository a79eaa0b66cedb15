// The orders journal: a page of entries, newest first, kept up to date.

import { get } from "../core/api.js";
import { stationName } from "../core/config.js";
import { desk } from "../core/desk.js";
import { byId } from "../core/dom.js";
import { t } from "../core/i18n.js";
import { keepInAddress, oneAtATime, showRows } from "../core/rows.js";
import { dayOf, fromLocalInput } from "../core/time.js";
import { reported } from "../core/toast.js";
import { composeOrder } from "./compose.js";
import { orderRow } from "./row.js";

const PAGE = 50;
/** A chosen day comes whole, so that it prints whole. */
const DAY_PAGE = 1000;
let cursors = [];
let next = null;

function query() {
  const { day, station } = filters();
  if (!day) return { station, limit: PAGE };
  const at = (clock, more) => new Date(fromLocalInput(`${day}T${clock}`) + more).toISOString();
  return { station, limit: DAY_PAGE, from: at("00:00:00", 0), to: at("23:59:59", 999) };
}

const refresh = oneAtATime(async () => {
  if (!byId("filters").checkValidity()) return;
  const asked = { ...query(), cursor: cursors.at(-1) };
  const page = await reported(get("/journal/order", asked));
  if (!page) return;
  const mine = new Set(desk.state.orders.filter((order) => order.for_me).map(({ id }) => id));
  const orders = page.items.map((order) => ({ ...order, for_me: mine.has(order.id) }));
  showRows(byId("orders"), orders, orderRow);
  next = page.next;
  byId("note").hidden = orders.length > 0;
  byId("older").disabled = !next;
  byId("newer").disabled = cursors.length === 0;
  const scope = [
    stationName(asked.station) || t("All stations"),
    asked.from && dayOf(asked.from),
    orders.length > 0 && `${t("No.")} ${orders.at(-1).number}–${orders[0].number}`,
  ];
  byId("scope").textContent = scope.filter(Boolean).join(" · ");
});

function turnTo(wanted) {
  cursors = wanted;
  next = null;
  refresh();
}

const filters = keepInAddress(byId("filters"), () => turnTo([]));
byId("older").addEventListener("click", () => next && turnTo([...cursors, next]));
byId("newer").addEventListener("click", () => turnTo(cursors.slice(0, -1)));
byId("print").addEventListener("click", () => print());
byId("new-order")?.addEventListener("click", async () => (await composeOrder()) && turnTo([]));

desk.watch(({ known }) => known && refresh());
