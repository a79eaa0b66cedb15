// Every link and station in one table. Rows and their links stay put, so the focus does too.

import { withQuery } from "../core/api.js";
import { config, stationName } from "../core/config.js";
import { byId, h, showList } from "../core/dom.js";
import { t } from "../core/i18n.js";
import { showFeeds } from "../onboard/feeds.js";
import { poll } from "../core/poll.js";
import { showBreaks } from "./ring.js";
import { NONE, arrival, capital, chip, delay, freshChip, linkChip, rate, skew } from "./words.js";

const CELLS = ["state", "streams", "rate", "delay", "skew", "health", "alarms"];
const FIGURES = ["rate", "delay", "skew", "alarms"];
const STATION_VIEWS = { equipment: t("KP equipment"), impulses: t("TS table"), picture: t("Station plan") };

function drawRow({ link, station }) {
  const views = station
    ? Object.entries(STATION_VIEWS).map(([view, title]) =>
        h("a", { href: withQuery(`/maintainer/${view}`, { station }) }, title),
      )
    : h("a", { href: "/maintainer/network" }, t("Network"));
  return h(
    "tr",
    { "data-link": link, "data-station": station },
    h("th", { scope: "row" }, station ? stationName(station) : t("Link {link}", { link })),
    CELLS.map((cell) => h(FIGURES.includes(cell) ? "td.figure" : "td", { "data-cell": cell })),
    h("td.ways", {}, views),
  );
}

function health({ health: condition, units }) {
  const ailing = (units ?? []).filter((unit) => ["failed", "degraded"].includes(unit.condition));
  return chip(condition, ailing.map(({ name }) => capital(t(name))).join(", ") || undefined);
}

const alarms = (count) => (count ? h("a.error", { href: "/alarms" }, `△ ${count}`) : "0");

function linkCells(link) {
  const rates = link.stations.map((station) => station.rate).filter((each) => each !== null);
  return {
    state: linkChip(link.state),
    streams: link.streams.length ? link.streams.map((stream) => arrival(stream, link.active)) : NONE,
    rate: rate(rates.length ? rates.reduce((sum, each) => sum + each) : null),
    delay: "",
    skew: "",
    health: "",
    alarms: alarms(link.alarms),
  };
}

function stationCells(station, link) {
  const streams = link.streams.map(({ name }) => ({ name, correct: false, ...station.streams[name] }));
  return {
    state: freshChip(station.fresh),
    streams: streams.length ? streams.map((stream) => arrival(stream, station.active)) : NONE,
    rate: rate(station.rate),
    delay: delay(station.delay),
    skew: skew(station.skew),
    health: health(station),
    alarms: alarms(station.alarms),
  };
}

function fill(row, cells) {
  for (const cell of row.querySelectorAll("[data-cell]")) {
    const next = h("td", {}, cells[cell.dataset.cell] ?? NONE);
    if (next.innerHTML !== cell.innerHTML) cell.replaceChildren(...next.childNodes);
  }
}

function show(answer) {
  const links = answer?.items ?? [];
  const rows = links.flatMap((link) => [
    [{ link: link.name }, linkCells(link)],
    ...link.stations.map((station) => [{ station: station.id }, stationCells(station, link)]),
  ]);
  if (answer) showList(byId("rows"), rows.map(([key]) => key), drawRow);
  [...byId("rows").children].forEach((row, n) => fill(row, rows[n]?.[1] ?? { state: freshChip() }));
  showBreaks(byId("breaks"), links);
  const fresh = links.flatMap((link) => link.stations).filter((station) => station.fresh).length;
  const summary = t("Stations heard: {fresh} of {all}", { fresh, all: config.stations.length });
  byId("summary").textContent = answer ? summary : "";
}

showList(byId("rows"), config.stations.map(({ id }) => ({ station: id })), drawRow);
poll("/equipment", show);
showFeeds(byId("onboard"));
