// An entry of the orders journal.

import { config, stationName } from "../core/config.js";
import { h } from "../core/dom.js";
import { t } from "../core/i18n.js";
import { clockTime, dayOf, fullTime } from "../core/time.js";
import { acceptButton } from "./accept.js";
import { composeOrder } from "./compose.js";

export function orderRow(order) {
  const cells = [
    h("b", {}, order.number),
    h("time", { datetime: order.at }, dayOf(order.at), h("br"), clockTime(order.at)),
    stationName(order.station) || t("All stations"),
    order.addressee,
    [h("p.order-text", {}, order.text), corrections(order)],
    order.user,
    acceptance(order),
  ];
  return h(
    "tr",
    { "data-id": order.id, "data-number": order.number, "data-status": order.status },
    cells.map((cell) => h("td", {}, cell)),
    h("td.unprinted", {}, h("div.buttons", {}, buttons(order))),
  );
}

function corrections({ corrects, corrected_by }) {
  const chip = (tone, words) => [h(`span.chip.${tone}`, {}, words), " "];
  return [
    corrects && chip("plain", t("Corrects No. {number}", { number: corrects })),
    corrected_by.map((number) => chip("danger", t("Corrected by No. {number}", { number }))),
  ];
}

function acceptance({ open, stages }) {
  if (open) return h("span.chip.warning", {}, t("not yet accepted"));
  const stage = stages.find(({ status }) => status === "accepted");
  if (!stage) return h("span.muted", {}, t("replaced before acceptance"));
  const entered = stage.comment !== stage.user && t("entered by {user}", stage);
  return [stage.comment, h("p.muted", {}, fullTime(stage.at)), h("p.muted", {}, entered)];
}

function buttons(order) {
  const own = !order.station || config.stations.some(({ id, own }) => own && id === order.station);
  const author = config.author && own;
  const correct = { name: "correct", "data-acts": true, onclick: () => composeOrder(order) };
  return [
    order.open && (order.for_me || author) && acceptButton(order),
    author && order.corrected_by.length === 0 && h("button.small", correct, t("Correct")),
  ];
}
