// A timetable is previewed whenever its file or a stop's station changes.

import { Problem, act } from "../../core/api.js";
import { config } from "../../core/config.js";
import { byId, h } from "../../core/dom.js";
import { t } from "../../core/i18n.js";
import { alarming, card, counted, facts, notes, table } from "./preview.js";
import { onFiles, showStatus } from "./status.js";

const MOST_STOPS = 60;
const UNKNOWN = "?"; // No station's id can be this.

const mapped = new Map();
let file = null; // { name, body }
let stops = [];
let previewed = null;
let turn = 0;

const show = (text, how) => showStatus(text, { ...how, ready: Boolean(previewed) });

function stopField({ stop, name, station, how }) {
  const value = mapped.get(stop) ?? (how ? station : UNKNOWN);
  const option = ([key, text]) => h("option", { value: key, selected: key === value }, text);
  const choices = [
    ...(value === UNKNOWN ? [[UNKNOWN, t("No station chosen")]] : []),
    ["", t("Leave this stop out")],
    ...config.stations,
  ];
  const onchange = (event) => {
    if (event.target.value === UNKNOWN) mapped.delete(stop);
    else mapped.set(stop, event.target.value);
    preview();
  };
  const title = h("span", {}, name && name !== stop ? `${name} (${stop}) ` : `${stop} `,
    h(how ? "span.muted" : "span.chip.warning", {}, how || t("not matched")));
  return h("label", {}, title, h("select", { name: stop, onchange }, choices.map(option)));
}

function showStops() {
  const sought = byId("sought").value.trim().toLowerCase();
  const found = stops.filter(({ stop, name }) => `${stop} ${name}`.toLowerCase().includes(sought));
  const focused = document.activeElement.closest("#stops select")?.name;
  const fields = found.slice(0, MOST_STOPS).map(stopField);
  const count = found.length - fields.length;
  if (count) fields.push(h("p.muted", {}, t("Stops not shown: {count}. Search by name.", { count })));
  byId("mapping").hidden = !stops.length;
  byId("stops").replaceChildren(...fields);
  [...byId("stops").querySelectorAll("select")].find(({ name }) => name === focused)?.focus();
}

function difference({ changes, change_count: count }) {
  const title = t("Difference from the draft");
  if (!count) return card(title, h("p.muted", {}, t("The draft already has this timetable.")));
  const rows = changes.map(({ train, before, after }) => [train, before || "—", after || "—"]);
  return card(`${title} (${count})`, table([t("Timetabled train"), t("In the draft"), t("After the import")], rows));
}

function cards(shown) {
  if (shown.errors.length) return [alarming(t("What to correct"), notes(shown.errors))];
  return [
    card(file.name, facts([[t("File format"), shown.form], ...Object.entries(shown.facts)])),
    shown.warnings.length && card(counted(t("Worth a look"), shown.warnings), notes(shown.warnings)),
    shown.changes && difference(shown),
  ].filter(Boolean);
}

async function preview() {
  const own = ++turn;
  previewed = null;
  if (!file) return show(t("Choose a timetable. It replaces the draft’s, once you have seen the preview."), { cards: [] });
  const query = new URLSearchParams({ file: file.name, encoding: byId("encoding").value });
  for (const [stop, station] of mapped) {
    query.append("stop", stop);
    query.append("station", station);
  }
  show(t("Reading the files…"), { busy: true, cards: [] });
  try {
    const shown = await act("POST", `/draft/import/timetable/preview?${query}`, file.body);
    if (own !== turn) return;
    const failed = shown.errors.length > 0;
    query.set("seen", JSON.stringify(shown.seen));
    if (shown.changed) previewed = { query, body: file.body };
    // Stops keep their places while they are being mapped.
    const places = new Map(stops.map(({ stop }, index) => [stop, index]));
    stops = shown.stops.sort((a, b) => (places.get(a.stop) ?? 0) - (places.get(b.stop) ?? 0));
    showStops();
    const text = failed
      ? t("This timetable cannot be imported. Nothing has changed.")
      : t("Trains in the timetable: {count}", { count: shown.trains });
    show(text, { failed, cards: cards(shown) });
  } catch (problem) {
    if (!(problem instanceof Problem)) throw problem;
    if (own === turn) show(problem.message, { failed: true });
  }
}

function setFile(chosen) {
  turn++;
  file = chosen;
  previewed = null;
  stops = [];
  mapped.clear();
  byId("encoding").value = byId("sought").value = "";
  byId("encoding").hidden = /\.(xlsx?|ods|json|zip)$/i.test(file?.name);
  byId("chosen").hidden = !file;
  byId("name").textContent = file?.name ?? "";
  showStops();
}

/** The bytes are copied, so that what is saved is what was previewed. */
async function choose([picked]) {
  if (!picked) return;
  const bytes = picked.size <= config.mostBytes && await picked.arrayBuffer().catch(() => null);
  setFile(bytes ? { name: picked.name, body: new Blob([bytes]) } : null);
  if (bytes) return preview();
  const text = picked.size > config.mostBytes
    ? t("The file is over {size} MB. A larger feed can be imported from the command line.", { size: config.mostBytes / 1e6 })
    : t("A file has changed or cannot be read. Choose it again.");
  show(text, { failed: true, cards: [] });
}

async function save() {
  const { query, body } = previewed;
  previewed = null;
  show(t("Saving to the draft…"), { busy: true });
  try {
    await act("POST", `/draft/import/timetable?${query}`, body);
  } catch (problem) {
    if (!(problem instanceof Problem)) throw problem;
    return show(problem.message, { failed: true });
  }
  setFile(null);
  const next = h("a", { href: "/admin/versions" }, t("Try the draft in the simulator, and publish it."));
  show(t("Saved to the draft. Dispatchers see nothing until it is published."), { cards: [card(t("What comes next"), next)] });
}

byId("encoding").append(...["", ...config.encodings].map((value) => h("option", { value }, value || t("Detect the encoding"))));
byId("encoding").addEventListener("change", preview);
byId("sought").addEventListener("input", showStops);
byId("again").addEventListener("click", preview);
byId("save").addEventListener("click", save);
addEventListener("beforeunload", (event) => previewed && event.preventDefault());
onFiles(choose);
preview();
