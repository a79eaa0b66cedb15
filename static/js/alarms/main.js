// The alarm list: all that are active or unacknowledged.

import { get } from "../core/api.js";
import { desk } from "../core/desk.js";
import { h } from "../core/dom.js";
import { t } from "../core/i18n.js";
import { keepInAddress, oneAtATime, showRows } from "../core/rows.js";
import { reported } from "../core/toast.js";
import { PRIORITIES, STATES, alarmRow, offerKey } from "./row.js";
import { stateOf } from "./states.js";

const MOST_ROWS = 300;
const MOST_READ = 5000;
const form = document.getElementById("filters");
const rows = document.getElementById("alarms");
const note = document.getElementById("note");

for (const [name, words] of Object.entries({ priority: PRIORITIES, state: STATES })) {
  const options = Object.entries(words).map(([value, word]) => h("option", { value }, word));
  form.elements[name].append(...options);
}

/** The desk carries only the first page, which is all there is on any ordinary day. */
async function readAll() {
  const { alarms, alarm_count } = desk.state;
  const all = new Map(alarms.map((alarm) => [alarm.id, alarm]));
  let cursor = alarms.length < alarm_count && alarms.length;
  while (cursor && all.size < MOST_READ) {
    const page = await reported(get("/alarms", { cursor }));
    for (const alarm of page?.items ?? []) all.set(alarm.id, alarm);
    cursor = page?.next;
  }
  return [...all.values()];
}

function show(alarms) {
  const { station, priority, state } = filters();
  const fits = (wanted, value) => !wanted || wanted === value;
  const chosen = alarms.filter(
    (a) => fits(station, a.station) && fits(priority, a.priority) && fits(state, stateOf(a)),
  );
  const shown = chosen.slice(0, MOST_ROWS);
  showRows(rows, shown, alarmRow);
  offerKey(rows);
  note.textContent = noteFor(shown.length);
}

function noteFor(shown) {
  const { known, whole, alarm_count: all } = desk.state;
  if (!known) return t("Alarms are unknown until the server answers.");
  if (all === 0 && whole) return t("No alarms. A new one will appear here by itself.");
  if (shown >= all) return "";
  return t("{shown} of {all} shown. Change the filters to see the rest.", { shown, all });
}

const refresh = oneAtATime(async () => {
  const alarms = await readAll();
  show(desk.state.known ? alarms : []);
});
const filters = keepInAddress(form, refresh);
desk.watch(({ known }) => (known ? refresh() : show([])));
