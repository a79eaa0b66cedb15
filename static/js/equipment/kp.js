// One station's controller: its modules on their buses, its joints, and what it reports as bytes.

import { act, path } from "../core/api.js";
import { config, hasRole } from "../core/config.js";
import { ask, field } from "../core/dialog.js";
import { h, showList } from "../core/dom.js";
import { t } from "../core/i18n.js";
import { drawMatrix } from "./matrix.js";
import { poll } from "../core/poll.js";
import { SIDES } from "./ring.js";
import * as words from "./words.js";

const { CONDITIONS, NONE, capital, chip } = words;
const note = (text) => h("p.muted", {}, text);
const fact = ([name, value]) => [h("dt", {}, name), h("dd", {}, value)];
const heardAgo = (seconds) => t("Last report: {age} ago", { age: words.age(seconds) });

function drawRack(units) {
  const buses = [...new Set(units.flatMap((unit) => Object.keys(unit.buses)))];
  const names = h("div.bus-names", {}, buses.map((bus) => h("b.bus", {}, bus)), h("b", {}, t("USO")));
  return h("div.rack", {}, names, units.map((unit) => drawUnit(unit, buses)));
}

function drawUnit({ name, condition, buses, boards }, busNames) {
  const taps = busNames.map((bus) => {
    const tap = buses[bus] ? "good" : condition === "off" || !(bus in buses) ? "off" : "failed";
    const title = `${bus}: ${CONDITIONS[tap][1]}`;
    const sign = h("span", { role: "img", "aria-label": title }, tap === "good" ? "●" : CONDITIONS[tap][0]);
    return h("div.bus", { "data-bus": bus, "data-condition": tap, title }, sign);
  });
  const cells = boards.map((board, n) => {
    const title = `${t("USO")} ${n + 1}: ${CONDITIONS[board][1]}`;
    return h("li", { "data-condition": board, title }, board === "failed" && "✕", n + 1);
  });
  return h(
    "div.unit",
    { "data-unit": name, "data-condition": condition },
    taps,
    h("div.module", {}, h("b", {}, capital(t(name))), chip(condition)),
    h("ol.boards", { "aria-label": t("USO") }, cells),
  );
}

function drawFacts(kp) {
  const streams = Object.entries(kp.streams).map(([name, stream]) =>
    h("div", {}, words.arrival({ name, ...stream }, kp.active)),
  );
  const facts = [
    [t("Link {link}", { link: kp.link }), words.freshChip(kp.fresh)],
    [t("KP address"), `0x${kp.address.toString(16).toUpperCase().padStart(4, "0")}`],
    [t("Last heard, by stream"), streams.length ? streams : NONE],
    [t("TS a second"), words.rate(kp.rate)],
    [t("Reserve's delay"), words.delay(kp.delay)],
    [t("Clock skew"), words.skew(kp.skew)],
  ];
  return h("dl.facts", {}, facts.map(fact));
}

function drawSides(sides) {
  return Object.entries(sides).map(([side, { joints, hears }]) => {
    const node = hears === "" ? chip("failed", t("no node")) : (hears ?? chip("unknown"));
    const states = Object.entries(joints).map(([joint, state]) => [
      capital(t(joint)),
      chip(state, words.jointWords(state)),
    ]);
    const facts = [...states, [t("Node heard"), node]].map(fact);
    return [h("h3", {}, SIDES[side]), h("dl.facts", { "data-side": side }, facts)];
  });
}

function drawDump({ name, age, data }) {
  const bytes = data === null ? chip("unknown") : words.hexDump(data);
  return [h("h3", {}, t(name)), note(heardAgo(age)), bytes];
}

const unlock = document.getElementById("unlock");
unlock.hidden = !hasRole("maintainer");
unlock.addEventListener("click", () =>
  ask({
    title: t("Allow commands"),
    content: [field(t("What was found and done"), h("input", { name: "reason", required: true, maxlength: 2000 }))],
    confirm: t("Allow commands"),
    danger: true,
    send: (body) => act("POST", path`/stations/${config.station}/equipment/unlock`, body),
  }),
);

poll(path`/stations/${config.station}/equipment`, (kp) => {
  const unknown = t("The equipment's state is unknown until the server answers.");
  function show(id, value, draw, otherwise) {
    const content = () => (value ? draw(value) : note(kp ? otherwise : unknown));
    showList(document.getElementById(id), [[value, Boolean(kp)]], () => h("div", {}, content()));
  }
  document.getElementById("lockout").hidden = !kp?.locked;
  if (kp) document.querySelectorAll("[data-matrix]").forEach((part) => {
    part.hidden = part.dataset.matrix !== String(Boolean(kp.matrix));
  });
  const silent = t("The KP has not reported its modules lately, so their state is unknown.");
  if (kp?.matrix) show("rack", kp.matrix, drawMatrix);
  else show("rack", kp?.units, drawRack, silent);
  show("facts", kp, drawFacts);
  show("sides", kp?.sides, drawSides, t("This station is on no ring."));
  show("dumps", kp?.dumps.length && kp.dumps, (dumps) => dumps.map(drawDump), t("The KP has sent none."));
  const reported = kp && kp.units_age !== null;
  document.getElementById("units-age").textContent = reported ? heardAgo(kp.units_age) : "";
});
