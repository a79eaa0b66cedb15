// Each link's rings, streams and counters.

import { stationName } from "../core/config.js";
import { byId, h, showList } from "../core/dom.js";
import { t } from "../core/i18n.js";
import { poll } from "../core/poll.js";
import { drawRing, showBreaks } from "./ring.js";
import { NONE, age, capital, chip, delay, figure, isUsed, linkChip, skew, streamName } from "./words.js";

const GROWING_MS = 60_000;
/** Each counter's last value, and when this page saw it change. */
const seen = new Map();

function table(part, ...titles) {
  const head = h("thead", {}, h("tr", {}, titles.map((title) => h("th", {}, title))));
  return h(`table.list.dense.${part}`, {}, head, h("tbody", { "data-part": part }));
}

/** A train's feed has no stations, and its streams carry no TS. */
const isFeed = ({ stations }) => stations.length === 0;

function drawLink({ name, backend, feed }) {
  return h(
    "section.card",
    { "data-link": name },
    h(
      "div.toolbar",
      {},
      h("h2", {}, t("Link {link}", { link: name })),
      h("code.muted", {}, backend),
      h("span", { "data-part": "state" }),
    ),
    h(
      "div.columns",
      {},
      h(
        "div",
        {},
        h("div.rings", { "data-part": "rings" }),
        h("p.muted.legend", { "data-part": "legend" }, t("The squares are a KP's joints: whether its data reaches the post by that side.")),
        table("streams", feed ? t("Train's unit") : t("Gateway stream"), t("Far end"), t("Reception"), feed ? t("Last packet") : t("Last TS")),
        h("dl.facts", { "data-part": "worst" }),
      ),
      table("counters", t("Counter"), t("Since the start"), t("What it counts")),
    ),
  );
}

function drawStream({ name, peer, correct, used, feed, age: seconds }) {
  const silent = feed ? chip("off", t("no data")) : chip("failed", t("no TS"));
  const state = correct ? chip("good", used ? t("in use now") : t("standing by")) : silent;
  const cells = [h("code", {}, peer), state, age(seconds)].map((content) => h("td", {}, content));
  return h("tr", { "data-stream": name }, h("th", { scope: "row" }, capital(streamName(name))), cells);
}

function drawCounter({ name, value, meaning, growing }) {
  const loss = name.startsWith("dropped_") && value > 0;
  return h(
    "tr",
    { "data-counter": name, "data-loss": loss, "data-zero": value === 0 },
    h("th", { scope: "row" }, h("code", {}, name)),
    h("td.figure", { title: growing && t("It has grown within the last minute.") }, growing && "↑ ", figure(value)),
    h("td", {}, t(meaning) || NONE),
  );
}

/** The station whose figure is furthest from zero. */
function worst(stations, key, format) {
  const known = stations.filter((station) => station[key] !== null);
  const [station] = known.sort((a, b) => Math.abs(b[key]) - Math.abs(a[key]));
  if (!station) return NONE;
  return station[key] ? `${format(station[key])}, ${stationName(station.id)}` : format(0);
}

function isGrowing(key, value) {
  const last = seen.get(key) ?? { value, at: -Infinity };
  seen.set(key, value === last.value ? last : { value, at: performance.now() });
  return performance.now() - seen.get(key).at < GROWING_MS;
}

function showLink(section, link) {
  const part = (name) => section.querySelector(`[data-part="${name}"]`);
  showList(part("state"), [link.state], linkChip);
  showList(part("rings"), link.rings, drawRing);
  part("legend").hidden = link.rings.length === 0;
  const streams = link.streams.map((stream) => ({ ...stream, used: isUsed(stream.name, link.active), feed: isFeed(link) }));
  showList(part("streams"), streams, drawStream);
  const facts = [
    ["dt", t("Greatest delay between the streams")],
    ["dd", worst(link.stations, "delay", delay)],
    ["dt", t("Greatest clock skew")],
    ["dd", worst(link.stations, "skew", skew)],
  ];
  showList(part("worst"), isFeed(link) ? [] : facts, ([tag, text]) => h(tag, {}, text));
  const counters = link.counters.map((counter) => ({
    ...counter,
    growing: isGrowing(`${link.name}/${counter.name}`, counter.value),
  }));
  showList(part("counters"), counters, drawCounter);
}

poll("/equipment", (answer) => {
  const links = answer?.items ?? [];
  if (!answer) seen.clear();
  showList(byId("links"), links.map((link) => ({ name: link.name, backend: link.backend, feed: isFeed(link) })), drawLink);
  links.forEach((link, n) => showLink(byId("links").children[n], link));
  showBreaks(byId("breaks"), links);
  byId("nothing").hidden = links.length > 0;
  byId("nothing").textContent = answer
    ? t("There is no link to show. An administrator adds links, and gives access to their stations.")
    : t("The equipment's state is unknown until the server answers.");
});
