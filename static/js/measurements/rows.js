// The table's rows, a group's and a circuit's, and the cards of jobs.

import { act, newRequestId, path } from "../core/api.js";
import { config } from "../core/config.js";
import { h, svg } from "../core/dom.js";
import { t } from "../core/i18n.js";
import { statusChip } from "../core/statuses.js";
import { clockTime, fullTime } from "../core/time.js";
import { reported } from "../core/toast.js";
import { quantity, scaleOf, tolerance } from "./values.js";

const VERDICTS = {
  within: [t("in tolerance"), "good"],
  low: [`▼ ${t("too low")}`, "danger"],
  high: [`▲ ${t("too high")}`, "danger"],
  unjudged: [t("no tolerance"), "plain"],
};
const TURNS = { now: [t("measuring…"), "busy"], later: [t("waits its turn"), "plain"] };
const BAND = 100;

export function groupRow({ group, ready }) {
  return h(
    "tr.group",
    { "data-id": `group:${group}` },
    h("th", { colspan: 5, scope: "rowgroup" }, group),
    h("td", {}, startButton(t("Whole group"), { group }, ready)),
  );
}

export function circuitRow({ circuit, ready, turn, age, old }) {
  const { name, last } = circuit;
  const taken = last && [age, h("small", {}, h("time", { datetime: last.at }, fullTime(last.at)))];
  return h(
    "tr",
    { "data-id": `circuit:${name}`, "data-old": old },
    h("th", { scope: "row" }, name),
    h("td.value", {}, last ? quantity(last) : "—"),
    h("td", {}, taken ?? h("span.muted", {}, t("not measured lately"))),
    h("td", {}, tolerance(circuit), band(circuit)),
    h("td", {}, last && verdictChip(last.verdict, old)),
    h("td", {}, turn ? turnChip(turn) : startButton(t("Measure"), { circuit: name }, ready)),
  );
}

export function jobCard(job) {
  const [done, all] = [job.values.length, job.circuits.length];
  const cancel = () => reported(act("DELETE", path`/measuring-jobs/${job.id}`));
  const stop = { type: "button", name: "stop", "data-acts": true, onclick: cancel };
  return h(
    "li.card.toolbar",
    { "data-id": job.id },
    h("time", { datetime: job.at }, clockTime(job.at)),
    h("b", {}, job.group ?? job.circuit),
    h("span.muted", {}, job.user),
    job.open
      ? h("progress", { value: done, max: all, "aria-label": t("measuring…") })
      : statusChip(job.status),
    h("span", {}, `${done} / ${all}`),
    job.cause && h("span.error", {}, job.cause.text),
    job.open && config.sender && h("button.small", stop, t("Stop measuring")),
  );
}

function startButton(label, wanted, ready) {
  if (!config.sender) return null;
  const route = path`/stations/${config.station}/measurements`;
  const onclick = async ({ currentTarget: button }) => {
    button.disabled = true;
    await reported(act("POST", route, { ...wanted, request_id: newRequestId() }));
    button.disabled = false;
  };
  const named = { "aria-label": `${label}: ${wanted.group ?? wanted.circuit}` };
  const attributes = { type: "button", "data-acts": true, disabled: !ready, onclick, ...named };
  return h("button.small", attributes, label);
}

/** An old reading loses its green, which would say that all is well now. */
function verdictChip(verdict, old) {
  const [word, tone] = VERDICTS[verdict];
  const shown = old && tone === "good" ? "plain" : tone;
  return h(`span.chip.${shown}`, { "data-verdict": verdict }, word);
}

const turnChip = (turn) => h(`span.chip.${TURNS[turn][1]}`, { "data-turn": turn }, TURNS[turn][0]);

function band({ min, max, unit, last }) {
  if (min === null && max === null) return null;
  const value = last?.unit === unit ? last.value : null;
  const share = scaleOf([min, max, value]);
  const [from, to] = [min === null ? 0 : share(min), max === null ? 1 : share(max)];
  const x = share(value) * BAND;
  return svg(
    "svg.band",
    { viewBox: `0 0 ${BAND} 10`, "aria-hidden": "true" },
    svg("line.range", { x1: 0, x2: BAND, y1: 5, y2: 5 }),
    svg("rect.allowed", { x: from * BAND, width: (to - from) * BAND, y: 2, height: 6 }),
    value !== null && svg("line.mark", { x1: x, x2: x, y1: 0, y2: 10 }),
  );
}
