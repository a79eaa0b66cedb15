// A line set: for each computer set, its own devices and the blocks as it knows them.

import { h } from "../core/dom.js";
import { t } from "../core/i18n.js";
import { fullTime } from "../core/time.js";
import { CONDITIONS, capital, chip } from "./words.js";

function drawGrid({ rows, columns, places }, blocks, label) {
  function cell(row, column) {
    const block = places.find((place) => place.row === row && place.column === column);
    if (!block) return h("td", { "data-condition": "off" });
    const condition = blocks[block.name] ?? "unknown";
    const [sign, words] = CONDITIONS[condition];
    return h(
      "td",
      { "data-block": block.name, "data-condition": condition, title: `${block.name}: ${words}` },
      h("b", {}, block.name),
      h("span", { role: "img", "aria-label": words }, sign),
    );
  }
  const head = h("tr", {}, h("td"), columns.map((name) => h("th", { scope: "col" }, name)));
  const body = rows.map((name, row) =>
    h("tr", {}, h("th", { scope: "row" }, name), columns.map((_, column) => cell(row, column))),
  );
  return h("table.matrix", { "aria-label": label }, h("thead", {}, head), h("tbody", {}, body));
}

function drawSet(matrix, { name, active, working, devices, blocks }) {
  const title = capital(t(name));
  const role = active ? chip("good", t("has the matrix")) : chip("off", t("standing by"));
  const count = h("span.muted", {}, t("Working devices and blocks: {n}", { n: working }));
  const own = Object.entries(devices).map(([device, state]) => h("li", {}, chip(state, t(device))));
  return h(
    "section",
    { "data-set": name, "data-active": String(active) },
    h("div.toolbar", {}, h("h3", {}, title), role, count),
    drawGrid(matrix, blocks, title),
    h("ul.devices", {}, own),
  );
}

export function drawMatrix(matrix) {
  const { sets, changeover: change } = matrix;
  if (!sets) {
    const silent = t("The line set has not reported lately, so the state of its blocks is unknown.");
    return [h("p.muted", {}, silent), h("div.sets", {}, h("section", {}, drawGrid(matrix, {}, silent)))];
  }
  const last = change
    ? t("Last change-over: {time}, {cause}.", { time: fullTime(change.at), cause: t(change.cause) })
    : t("The sets have not changed over since they were started.");
  const legend = t("✓ answers, ✕ does not, ? cannot be asked. The passive set shows the blocks as it last knew them.");
  return [
    h("div.sets", {}, sets.map((set) => drawSet(matrix, set))),
    h("p", { id: "changeover" }, last),
    h("p.muted.legend", {}, legend),
  ];
}
