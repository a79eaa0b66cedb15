// One datagram as a line of the list.

import { config, stationName } from "../core/config.js";
import { h } from "../core/dom.js";
import { t } from "../core/i18n.js";
import { preciseTime } from "../core/time.js";

const STREAMS = { main: t("main"), reserve: t("reserve") };
const CAUSES = {
  dropped_backlog: t("waited too long"),
  dropped_foreign_host: t("foreign host"),
  dropped_length: t("wrong length"),
  dropped_crc: t("wrong CRC"),
  dropped_content: t("wrong content"),
  dropped_wrong_receiver: t("not for this server"),
  dropped_unknown_sender: t("unknown sender"),
  dropped_unknown_type: t("unknown type"),
  dropped_repeat: t("heard before"),
  dropped_old: t("out of date"),
  dropped_foreign_reaction: t("answer to another's TU"),
  socket_errors: t("could not be sent"),
};
const MOST_STATIONS = 4;

export const kindTitle = (kind) => config.kinds[kind] ?? kind;

export function way({ outgoing, link, stream }) {
  const where = [config.links.length > 1 && link, STREAMS[stream] ?? stream].filter(Boolean).join(", ");
  return `${outgoing ? t("→ sent") : t("← received")} · ${where}`;
}

/** With two gateways a repeat is the usual thing, so it is not shown as a fault. */
export const causes = ({ dropped }) =>
  dropped.map((cause) =>
    h(cause === "dropped_repeat" ? "span.chip" : "span.chip.danger", {}, `✕ ${CAUSES[cause] ?? cause}`),
  );

function contents(parts) {
  const inner = parts.filter((part) => !part.envelope);
  const byStation = new Map();
  for (const { station, kind } of inner.length ? inner : parts) {
    byStation.set(station, (byStation.get(station) ?? new Set()).add(kindTitle(kind)));
  }
  const groups = [...byStation].map(([station, kinds]) =>
    [stationName(station), [...kinds].join(", ")].filter(Boolean).join(": "),
  );
  const more = groups.length - MOST_STATIONS;
  return groups.slice(0, MOST_STATIONS).join(" · ") + (more > 0 ? ` · +${more}` : "");
}

export function packetRow(packet, choose) {
  const time = h("time", { datetime: packet.at }, preciseTime(packet.at));
  const row = h(
    "tr",
    { "data-number": packet.number, onclick: () => choose(packet, row) },
    h("td", {}, h("button", { type: "button" }, time)),
    h(packet.outgoing ? "td.outgoing" : "td", {}, way(packet)),
    h("td.size", {}, packet.size),
    h("td", {}, causes(packet), contents(packet.parts)),
  );
  return row;
}
