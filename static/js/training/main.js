// The instructor's page: trains, and faults to cause and to mend.

import { act, get } from "../core/api.js";
import { config, stationName } from "../core/config.js";
import { ask } from "../core/dialog.js";
import { byId, h, showList } from "../core/dom.js";
import { t } from "../core/i18n.js";
import { live } from "../core/live.js";
import { keepInAddress, oneAtATime, showRows } from "../core/rows.js";
import { reported, toast } from "../core/toast.js";
import { KINDS } from "./kinds.js";

const POLL_MS = 3000;
const OF_LINKS = ["gateway", "noise", "emergency_stop", "valve", "train_unit"];
const subjectOf = ({ place, subject }) => config.titles[place]?.[subject] ?? subject;
/** Null while the server cannot be heard. */
let field = null;

const refresh = oneAtATime(async () => {
  field = await get("/training").catch(() => null);
  show();
});

async function change(method, route, body) {
  const done = (await reported(act(method, route, body))) !== undefined;
  refresh();
  return done;
}

const turn = (mishap, active) => change("POST", "/training/mishaps", { ...mishap, active });
const inForce = () => field?.mishaps.filter(({ active }) => active) ?? [];

function show() {
  if (!live.online) field = null;
  const active = inForce();
  showRows(byId("in-force"), active, mishapInForce);
  const allWell = t("Nothing is broken. Cause a fault from the table.");
  byId("in-force").dataset.empty = field ? allWell : "—";
  byId("mend-all").disabled = active.length === 0;
  byId("traffic").disabled = !field;
  const running = field?.traffic;
  byId("traffic").textContent = running ? t("Stop the traffic") : t("Start the traffic");
  const words = running ? t("Trains come by themselves.") : t("Only the trains that you add will run.");
  byId("traffic-state").textContent = field ? words : "";
  if (field) showChoices();
}

function showChoices() {
  const { station } = chosen();
  // A gateway or a train belongs to a link, and is offered at every station.
  const here = field.mishaps.filter(({ kind, place }) => place === station || OF_LINKS.includes(kind));
  const groups = Object.keys(KINDS).map((kind) =>
    here.filter((each) => each.kind === kind).map(({ place, subject }) => ({ kind, place, subject })),
  );
  showList(byId("mishaps"), groups.filter((group) => group.length > 0), kindRow);
  const boundaries = field.boundaries.filter((each) => each.station === station);
  showList(byId("boundary"), boundaries, ({ boundary, label }) =>
    h("option", { value: boundary }, label || boundary),
  );
  byId("add-train").disabled = boundaries.length === 0;
}

function kindRow(mishaps) {
  const [{ kind, subject }] = mishaps;
  const [title, effect] = KINDS[kind];
  const options = mishaps.map((mishap) => h("option", {}, subjectOf(mishap)));
  const choice = h("select", { "aria-label": title, hidden: !subject }, options);
  const onclick = () => turn(mishaps[choice.selectedIndex], true);
  return h(
    "tr",
    { "data-kind": kind },
    h("th", { scope: "row" }, title),
    h("td", {}, choice),
    h("td", {}, h("button.small", { "data-acts": true, onclick }, t("Cause the fault"))),
    h("td.muted", {}, effect),
  );
}

function mishapInForce(mishap) {
  const where = [stationName(mishap.place), subjectOf(mishap)].filter(Boolean).join(" · ");
  const onclick = () => turn(mishap, false);
  const mend = h("button.small", { "data-acts": true, onclick }, t("Mend"));
  return h("li", {}, h("b", {}, KINDS[mishap.kind][0]), h("p.line", {}, where, mend));
}

const chosen = keepInAddress(byId("place"), show);

byId("mend-all").addEventListener("click", async () => {
  for (const mishap of inForce()) if (!(await turn(mishap, false))) break;
});
byId("add-train").addEventListener("click", async () => {
  const train = { station: chosen().station, boundary: byId("boundary").value };
  if (await change("POST", "/training/trains", train)) toast(t("The train is on its way."), "good");
});
byId("traffic").addEventListener("click", () => {
  if (!field.traffic) return change("PUT", "/training/traffic", { running: true });
  return ask({
    title: t("Stop the traffic"),
    content: h("p", {}, t("Every train and route will be taken off the section.")),
    send: () => act("PUT", "/training/traffic", { running: false }).then(refresh),
  });
});

// Some faults end by themselves, and another instructor may be at work.
setInterval(() => live.online && !document.hidden && refresh(), POLL_MS);
live.on("online", refresh);
live.on("offline", show);
refresh();
