// The chosen datagram, field by field beside its bytes.

import { act } from "../core/api.js";
import { stationName } from "../core/config.js";
import { h } from "../core/dom.js";
import { t } from "../core/i18n.js";
import { dayOf, preciseTime } from "../core/time.js";
import { reported } from "../core/toast.js";
import { causes, kindTitle, way } from "./row.js";

const pane = document.getElementById("detail");
let shown = null;

const inRows = (hex, width) =>
  (hex.match(new RegExp(`.{1,${2 * width}}`, "g")) ?? []).map((row) => row.match(/../g).join(" ")).join("\n");

export async function showDetail(packet) {
  shown = packet;
  const answer = await reported(act("POST", "/monitor/explain", { link: packet.link, hex: packet.hex }));
  if (shown !== packet) return;
  const parts = answer?.items ?? [];
  const titles = [t("Offset"), t("Bytes"), t("Field"), t("Value")];
  const head = h("thead", {}, h("tr", {}, titles.map((title) => h("th", {}, title))));
  pane.replaceChildren(
    heading(packet),
    parts.length
      ? h("table.list", {}, head, parts.map((part) => partRows(part, packet.hex)))
      : h("pre", {}, inRows(packet.hex, 16)),
  );
}

function heading(packet) {
  const size = packet.hex.length / 2;
  return h(
    "header",
    {},
    h("h2", {}, `${dayOf(packet.at)} ${preciseTime(packet.at)} ${way(packet)}`),
    h("p.buttons", {}, packet.source && h("code", {}, `${packet.source} → ${packet.destination}`), causes(packet)),
    size < packet.size && h("p.error", {}, t("Only the first {size} bytes are shown.", { size })),
  );
}

function partRows({ kind, station, damage, fields }, hex) {
  const title = [kindTitle(kind), stationName(station)].filter(Boolean).join(" · ");
  return h(
    "tbody",
    {},
    h("tr", {}, h("th", { colspan: 4 }, title, damage && h("p.error", {}, damage))),
    fields.map((field) => fieldRow(field, hex)),
  );
}

function fieldRow({ offset, size, name, value, notes, wrong }, hex) {
  const bytes = (width) => h("code", {}, inRows(hex.slice(2 * offset, 2 * (offset + size)), width));
  const place = h("td.muted", {}, h("code", {}, offset.toString(16).padStart(4, "0")));
  if (!value) return h("tr", {}, place, h("td.muted", { colspan: 3 }, bytes(16), "  ", name));
  return h(
    wrong ? "tr.wrong" : "tr",
    {},
    place,
    h("td", {}, bytes(4)),
    h("td", {}, wrong && "✕ ", name),
    h("td", {}, h("b", {}, value), " ", notes.join(", ")),
  );
}
