// Accepting an order: by its addressee, or entered for one who answered by radio or telephone.

import { act, path } from "../core/api.js";
import { stationName } from "../core/config.js";
import { desk } from "../core/desk.js";
import { ask, field } from "../core/dialog.js";
import { h } from "../core/dom.js";
import { t } from "../core/i18n.js";
import { giveKey, showRows } from "../core/rows.js";
import { clockTime } from "../core/time.js";

const titleOf = (order) => t("Order No. {number}", order);

export function acceptButton(order) {
  const words = order.for_me ? t("Accept the order") : t("Enter acceptance");
  const onclick = () => {
    const by = h("input", { name: "by", required: true, maxlength: 200 });
    ask({
      title: titleOf(order),
      content: [h("p.order-text", {}, order.text), !order.for_me && field(t("Accepted by"), by)],
      confirm: words,
      send: (values) => act("POST", path`/orders/${order.id}/accept`, values),
    });
  };
  const attributes = { type: "button", name: "accept", "data-acts": true, onclick };
  return h(order.for_me ? "button.small.primary" : "button.small", attributes, words);
}

/** Keeps a dock's list filled with the orders that wait for this user. */
export function showWaitingOrders(list) {
  desk.watch(({ orders }) => {
    showRows(list, orders.filter((order) => order.for_me), card);
    giveKey(list, "button", "Alt+O");
  });
}

function card(order) {
  const facts = [clockTime(order.at), stationName(order.station), order.user].filter(Boolean);
  return h(
    "li",
    { "data-id": order.id },
    h("b", {}, titleOf(order)),
    order.corrects && h("p", {}, t("Corrects No. {number}", { number: order.corrects })),
    h("p.order-text", {}, order.text),
    h("p.muted", {}, facts.join(" · ")),
    h("p", {}, acceptButton(order)),
  );
}
