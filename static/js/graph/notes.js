// What a dispatcher writes on the graph: why a train is late, and a time set right.

import { act, path } from "../core/api.js";
import { config, stationName } from "../core/config.js";
import { ask, field } from "../core/dialog.js";
import { h } from "../core/dom.js";
import { t } from "../core/i18n.js";
import { fromLocalInput, fullTime, toLocalInput } from "../core/time.js";
import { HOUR, iso } from "./zone.js";

export const EVENT_WORDS = { arrival: t("Arrival"), departure: t("Departure"), pass: t("Passing through") };

const about = (train, event) => h("p", {}, `${train.number} · ${stationName(event.station)} · ${EVENT_WORDS[event.kind]}`);

export function askReason(train, event) {
  const options = Object.entries(config.causes).map(([value, words]) =>
    h("option", { value, selected: value === event.cause }, words),
  );
  return ask({
    title: t("Delay reason"),
    content: [
      about(train, event),
      field(t("Usual cause"), h("select", { name: "cause" }, options, event.cause && h("option", { value: "" }, t("Withdraw the reason")))),
      field(t("Particulars"), h("input", { name: "text", maxlength: 500, value: event.cause_text })),
    ],
    send: ({ cause, text }, request_id) =>
      act("POST", path`/graph/events/${event.id}/delay`, { cause: cause || null, text, request_id }),
  });
}

/** A clock time that a change of the clocks repeats means the one nearer to the event. */
function nearest(value, time) {
  const first = fromLocalInput(value) / 1000;
  const second = first + HOUR;
  const repeated = toLocalInput(second * 1000) === toLocalInput(first * 1000);
  return repeated && Math.abs(second - time) < Math.abs(first - time) ? second : first;
}

export function askCorrection(train, event) {
  const input = { type: "datetime-local", name: "at", step: 1, required: true, max: "2199-01-01T00:00" };
  return ask({
    title: t("Correct the time"),
    content: [
      about(train, event),
      h("p.muted", {}, t("Recorded as {time}, which is kept.", { time: fullTime(event.original ?? event.at) })),
      field(t("The right time"), h("input", { ...input, value: toLocalInput(event.at) })),
      field(t("Reason"), h("input", { name: "reason", required: true, maxlength: 500 })),
    ],
    send: ({ at, reason }, request_id) => {
      const body = { at: iso(nearest(at, Date.parse(event.at) / 1000)), reason, request_id };
      return act("POST", path`/graph/events/${event.id}/correction`, body);
    },
  });
}
