// Placing and lifting blocks and temporary speed restrictions.

import { act, path } from "../core/api.js";
import { config } from "../core/config.js";
import { ask, field } from "../core/dialog.js";
import { h } from "../core/dom.js";
import { t } from "../core/i18n.js";
import { fromLocalInput, fullTime } from "../core/time.js";
import { stationFacts } from "./commands.js";

const PRESETS = [t("Men at work"), t("Power off")];

export const speed = (limit) => t("{limit} km/h", { limit });

export function period({ start, end }) {
  const times = { start: fullTime(start), end: end && fullTime(end) };
  return end ? t("from {start} to {end}", times) : t("from {start} until lifted", times);
}

export function askToBlock(station, object) {
  const note = h("input", { name: "note", required: true, maxlength: 200, autocomplete: "off" });
  const preset = (words) => {
    const onclick = () => {
      note.value = words;
      note.focus();
    };
    return h("button.small", { type: "button", onclick }, words);
  };
  return ask({
    title: t("Block: {object}", { object: object.title }),
    content: [
      stationFacts(station, [t("Object"), object.title]),
      field(t("Why it is blocked"), note),
      h("div.toolbar", {}, PRESETS.map(preset)),
      h(
        "p.muted",
        {},
        t(
          "No route will be set over it from here. The station's interlocking knows nothing of this block.",
        ),
      ),
    ],
    confirm: t("Block it"),
    send: (values, request_id) =>
      act("POST", path`/stations/${station}/blocks`, { ...values, object: object.id, request_id }),
  });
}

export function askToRestrict(station, object) {
  const time = (name) => h("input", { name, type: "datetime-local", max: "9999-01-01T00:00" });
  const instant = (value) => (value ? new Date(fromLocalInput(value)).toISOString() : null);
  const limit = h("input", { name: "limit", type: "number", min: 1, max: 400, required: true });
  return ask({
    title: t("Restrict speed: {object}", { object: object.title }),
    content: [
      stationFacts(station, [t("Object"), object.title]),
      field(t("Speed limit, km/h"), limit),
      h(
        "div.period",
        {},
        field(t("Starts (empty: now)"), time("start")),
        field(t("Ends (empty: when lifted)"), time("end")),
      ),
      h("p.muted", {}, t("Times are in the zone {zone}.", { zone: config.timezone })),
      field(
        t("Exact place and reason"),
        h("input", { name: "note", maxlength: 200, autocomplete: "off" }),
      ),
    ],
    confirm: t("Place the restriction"),
    send: ({ limit, start, end, note }, request_id) =>
      act("POST", path`/stations/${station}/restrictions`, {
        object: object.id,
        limit: Number(limit),
        start: instant(start),
        end: instant(end),
        note,
        request_id,
      }),
  });
}

/** A record with a `limit` is a restriction; any other is a block. */
export function askToLift(record, object) {
  const { id, station, limit, note, user, at } = record;
  return ask({
    title: limit ? t("Lift the restriction") : t("Lift the block"),
    content: stationFacts(
      station,
      [t("Object"), object.title],
      [t("Speed restriction"), limit && `${speed(limit)}, ${period(record)}`],
      [t("Stated reason"), note],
      [t("Placed by"), `${user}, ${fullTime(at)}`],
    ),
    confirm: t("Lift it"),
    danger: true,
    send: () => act("DELETE", limit ? path`/restrictions/${id}` : path`/blocks/${id}`),
  });
}
