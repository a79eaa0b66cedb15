// The notice of an open hand-over, for either party, and word of how it ended.

import { act, path } from "../core/api.js";
import { config } from "../core/config.js";
import { desk } from "../core/desk.js";
import { ask } from "../core/dialog.js";
import { h } from "../core/dom.js";
import { t } from "../core/i18n.js";
import { reported, toast } from "../core/toast.js";
import { openItems } from "./open-items.js";
import { placeName, placesOf } from "./places.js";

const ENDINGS = {
  accepted: t("The hand-over is accepted."),
  declined: t("The hand-over is declined."),
  withdrawn: t("The hand-over is withdrawn."),
  expired: t("The hand-over got no answer in time."),
  cancelled: t("The hand-over is cancelled."),
};

const placesIn = ({ places }) => places.map(([station, district]) => ({ station, district }));
const answer = ({ id }, word) => act("POST", path`/handovers/${id}/${word}`);

function heading({ giver, taker, awaits }) {
  if (awaits !== config.user) return t("Waiting for {user} to answer", { user: awaits });
  if (taker === config.user) return t("{user} offers you control", { user: giver });
  return t("{user} asks for control", { user: taker });
}

function particulars(handover) {
  return [
    h("p", {}, h("b", {}, placesIn(handover).map(placeName).join("; "))),
    handover.note && h("blockquote", {}, handover.note),
  ];
}

async function review(handover) {
  const taking = handover.taker === config.user;
  const stations = [...new Set(placesIn(handover).map(({ station }) => station))];
  return ask({
    title: heading(handover),
    content: [particulars(handover), taking && (await openItems(stations))],
    confirm: taking ? t("Accept control") : t("Hand over control"),
    send: () => answer(handover, "accept"),
  });
}

export function handoverNotice(handover) {
  const mine = handover.awaits === config.user;
  const button = (kind, words, run, key) => {
    const attributes = { "data-acts": true, "data-key": key, onclick: () => reported(run()) };
    return h(kind, attributes, words, key && h("kbd", {}, key));
  };
  const decline = () => answer(handover, "decline");
  const buttons = mine
    ? [
        button("button.primary", t("Review…"), () => review(handover), "Alt+H"),
        button("button", t("Decline it"), decline),
      ]
    : button("button", t("Withdraw it"), decline);
  return h(
    "section.notice.handover",
    { role: mine ? "alert" : "status" },
    h("header", {}, h("h2", {}, t("Hand-over of control"))),
    h("h3", {}, heading(handover)),
    particulars(handover),
    h("p.buttons", {}, buttons),
  );
}

/** Nobody loses control, or waits for an answer that has come, without being told. */
export function announceChanges() {
  let before = { open: [], held: [] };
  desk.watch(({ known, handovers, stations }) => {
    if (!known) return;
    const ended = handovers.filter(({ id, open }) => !open && before.open.includes(id));
    for (const { status, cause } of ended) {
      toast([ENDINGS[status], cause?.text].join(" "), status === "accepted" ? "good" : "danger");
    }
    const places = stations.flatMap(placesOf);
    const lost = places
      .filter(({ apart, controller }) => apart && controller && controller !== config.user)
      .filter((place) => before.held.includes(placeName(place)));
    for (const place of ended.some(({ status }) => status === "accepted") ? [] : lost) {
      const names = { user: place.controller, name: placeName(place) };
      toast(t("{user} has taken control of {name}.", names), "danger");
    }
    before = {
      open: handovers.filter(({ open }) => open).map(({ id }) => id),
      held: places.filter(({ controller }) => controller === config.user).map(placeName),
    };
  });
}
