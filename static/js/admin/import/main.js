// Files are previewed whenever a choice changes. Only what was last previewed can be saved.

import { Problem, act } from "../../core/api.js";
import { config } from "../../core/config.js";
import { byId, h } from "../../core/dom.js";
import { t } from "../../core/i18n.js";
import { toast } from "../../core/toast.js";
import { nextSteps, previewCards, summary } from "./preview.js";
import { onFiles, showStatus } from "./status.js";

const { station, key, title } = byId("target").elements;
const TYPING_MS = 400;

let chosen = []; // { file, encoding }
let previewed = null;
let turn = 0;
let typing;

const stationId = () => station.value || key.value.trim();

const show = (text, how) => showStatus(text, { ...how, ready: Boolean(previewed) });

function showStation() {
  byId("new-station").hidden = Boolean(station.value);
  byId("export").hidden = !station.value;
  history.replaceState(null, "", station.value ? `?station=${station.value}` : location.pathname);
}

function showFiles() {
  byId("files").replaceChildren(...chosen.map((item) => {
    const { name } = item.file;
    const remove = () => choose(chosen.filter((other) => other !== item));
    const recode = (event) => {
      item.encoding = event.target.value;
      preview();
    };
    const option = (value) =>
      h("option", { value, selected: value === item.encoding }, value || t("Detect the encoding"));
    return h("li", {},
      h("b", {}, name),
      h("button.quiet.small", { onclick: remove, "aria-label": t("Leave {name} out", { name }) }, "✕"),
      !/\.(xlsx?|ods|json|xml|railml)$/i.test(name) &&
        h("select", { onchange: recode, "aria-label": t("Encoding of {name}", { name }) },
          ["", ...config.encodings].map(option)));
  }));
}

function choose(items) {
  chosen = items;
  showFiles();
  preview();
}

function add(files) {
  const kept = chosen.filter((item) => files.every((file) => file.name !== item.file.name));
  choose([...kept, ...files.map((file) => ({ file, encoding: "" }))]);
}

function obstacle() {
  if (!chosen.length) return t("Choose a station and its files. Nothing is saved before you have seen the preview.");
  const bytes = chosen.reduce((sum, { file }) => sum + file.size, 0);
  if (bytes > config.mostBytes || chosen.length > config.mostFiles) {
    const limits = { count: config.mostFiles, size: config.mostBytes / 1e6 };
    return t("Choose at most {count} files, of {size} MB in all.", limits);
  }
  const taken = ({ value }) => value && value.toLowerCase() === stationId().toLowerCase();
  if (!station.value && [...station.options].some(taken)) {
    return t("A station has this id already. Choose it from the list, or give another id.");
  }
  return stationId() ? "" : t("Choose a station, or give the new one an id.");
}

/** The bytes are copied, so that what is saved is what was previewed. */
async function upload() {
  const query = new URLSearchParams({ station: stationId(), name: station.value ? "" : title.value });
  for (const { file, encoding } of chosen) {
    query.append("file", file.name);
    query.append("size", file.size);
    query.append("encoding", encoding);
  }
  try {
    return { query, body: new Blob(await Promise.all(chosen.map(({ file }) => file.arrayBuffer()))) };
  } catch {
    throw new Problem({ detail: t("A file has changed or cannot be read. Choose it again.") });
  }
}

function forget() {
  clearTimeout(typing);
  previewed = null;
  byId("save").disabled = true;
  return ++turn;
}

async function preview() {
  const own = forget();
  if (obstacle()) return show(obstacle(), { cards: [] });
  show(t("Reading the files…"), { busy: true, cards: [] });
  try {
    const sent = await upload();
    const shown = await act("POST", `/draft/import/preview?${sent.query}`, sent.body);
    if (own !== turn) return;
    const failed = shown.errors.length > 0;
    if (!failed && shown.changed.length) previewed = { ...sent, seen: shown.seen };
    const text = failed ? t("These files cannot be imported. Nothing has changed.") : summary(shown.summary);
    show(text, { failed, cards: previewCards(shown) });
  } catch (problem) {
    if (!(problem instanceof Problem)) throw problem;
    if (own === turn) show(problem.message, { failed: true });
  }
}

async function save() {
  const { query, body, seen } = previewed;
  const id = query.get("station");
  forget();
  query.set("seen", JSON.stringify(seen));
  show(t("Saving to the draft…"), { busy: true });
  try {
    await act("POST", `/draft/import?${query}`, body);
  } catch (problem) {
    if (!(problem instanceof Problem)) throw problem;
    return show(problem.message, { failed: true });
  }
  forget();
  if (![...station.options].some((option) => option.value === id)) {
    station.append(h("option", { value: id }, `${query.get("name") || id} (${id})`));
  }
  station.value = id;
  key.value = title.value = "";
  chosen = [];
  showStation();
  showFiles();
  show(t("Saved to the draft. Dispatchers see nothing until it is published."), { cards: [nextSteps(id)] });
}

/** Fetched first, so that a refusal is told here and does not replace the page. */
async function download(event) {
  event.preventDefault();
  const asked = { ...Object.fromEntries(new FormData(event.target)), table: event.submitter.value };
  const query = new URLSearchParams({ ...asked, station: station.value });
  const response = await fetch(`${event.target.action}?${query}`).catch(() => null);
  if (!response) return toast(t("The server did not answer."), "danger");
  if (!response.ok) return toast((await response.json()).detail, "danger");
  const href = URL.createObjectURL(await response.blob());
  h("a", { href, download: `${station.value}-${asked.table}-${asked.form}.${asked.format}` }).click();
  URL.revokeObjectURL(href);
}

byId("target").addEventListener("submit", (event) => event.preventDefault());
byId("target").addEventListener("input", () => {
  forget();
  showStation();
  typing = setTimeout(preview, TYPING_MS);
});
onFiles(add);
byId("again").addEventListener("click", preview);
byId("save").addEventListener("click", save);
byId("export").addEventListener("submit", download);
addEventListener("beforeunload", (event) => previewed && event.preventDefault());

showStation();
preview();
