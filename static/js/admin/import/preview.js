// What the server made of the files, as cards.

import { withQuery } from "../../core/api.js";
import { h } from "../../core/dom.js";
import { t } from "../../core/i18n.js";
import { Viewport } from "../../plan/viewport.js";
import { COUNTS, FORMS, KINDS, TABLES, USES } from "./words.js";

export const card = (title, ...content) => h("section.card", {}, h("h2", {}, title), content);
export const alarming = (title, ...content) => h("section.card.danger", {}, h("h2", {}, title), content);
export const counted = (title, items) => `${title} (${items.length})`;
export const facts = (pairs) =>
  h("dl.facts", {}, pairs.map(([term, value]) => [h("dt", {}, term), h("dd", {}, value)]));

export function previewCards(shown) {
  if (shown.errors.length) return [alarming(t("What to correct"), notes(shown.errors))];
  const { lost = [], warnings } = shown;
  return [
    lost.length && alarming(t("Drawn objects that lose their impulses"), lost.join(", ")),
    shown.changes && difference(shown.changes),
    shown.files && h("div.side-by-side", {}, shown.files.map(file)),
    shown.drawing && drawing(shown.drawing),
    shown.objects && unknown(shown.unrecognised),
    warnings.length && card(counted(t("Worth a look"), warnings), notes(warnings)),
    shown.objects && objects(shown.objects),
  ].filter(Boolean);
}

export const summary = (counts) =>
  Object.entries(counts).map(([what, count]) => `${COUNTS[what]}: ${count}`).join(" · ");

export function nextSteps(station) {
  const step = (page, title, why, query) =>
    [h("a", { href: withQuery(page, query) }, title), why];
  return card(t("What comes next"), facts([
    step("/admin", t("Stations and links"), t("Enter the real addresses of the KP and its link, and the time zone.")),
    step("/admin/checks", t("Checks"), t("See whether the draft has errors.")),
    step("/admin/plan", t("Plan editor"), t("Draw the station, or adjust its drawing."), { station }),
    step("/admin/versions", t("Versions"), t("Try the draft in the simulator, and publish it.")),
  ]));
}

export function table(headings, rows) {
  const head = h("thead", {}, h("tr", {}, headings.map((heading) => h("th", {}, heading))));
  const body = rows.map((cells) => h("tr", {}, cells.map((cell) => h("td", {}, cell))));
  return h("div.scrolled", { tabindex: 0 }, h("table.list", {}, head, h("tbody", {}, body)));
}

export function notes(items) {
  const place = ({ cell, line }) => cell || (line > 1 ? t("row {line}", { line }) : "");
  const rows = items.map((note) => [note.file, place(note), note.text]);
  return table([t("File"), t("Cell"), t("What was found")], rows);
}

function difference(changes) {
  const title = t("Difference from the draft");
  if (!changes.length) return card(title, h("p.muted", {}, t("The draft already has these tables.")));
  const rows = changes.map((c) => [TABLES[c.table], c.name, c.before || "—", c.after || "—"]);
  const headings = [t("Table"), t("Impulse"), t("In the draft"), t("After the import")];
  const legend = t("Bit or code (block/terminal or key); ☼ flashing; ← preliminary and confirmation.");
  return card(counted(title, changes), table(headings, rows), h("p.muted", {}, legend));
}

function file({ file: name, encoding, separator, tables, columns, rows }) {
  const use = ({ heading, use: column }) =>
    h(column ? "span.chip" : "span.chip.warning", {}, `${heading} → ${USES[column]}`);
  const saved = t("{encoding}, separator {separator}", {
    encoding,
    separator: separator === "\t" ? "Tab" : `«${separator}»`,
  });
  const letters = rows[0].cells.map((_, index) => h("th", {}, String.fromCharCode(65 + index)));
  const lines = rows.map(({ line, cells }) =>
    h("tr", {}, h("th", {}, line), cells.map((cell) => h("td", { title: cell }, cell))));
  return card(
    name,
    facts([
      [t("Form of the table"), tables.map((x) => `${TABLES[x.table]}, ${FORMS[x.form]}`).join("; ")],
      [t("File format"), encoding ? saved : t("A workbook")],
      [t("Columns read"), h("div.uses", {}, columns.map(use))],
    ]),
    h("div.scrolled", { tabindex: 0 }, h("table.cells", {}, h("tr", {}, h("th"), letters), lines)),
  );
}

function objects(kinds) {
  const pairs = Object.entries(KINDS)
    .filter(([kind]) => kind in kinds)
    .map(([kind, title]) => [counted(title, kinds[kind]), kinds[kind].join(", ")]);
  return card(t("Objects recognised"), pairs.length ? facts(pairs) : "—");
}

function unknown(tables) {
  const pairs = Object.entries(tables)
    .filter(([, names]) => names.length)
    .map(([kind, names]) => [counted(TABLES[kind], names), names.join(", ")]);
  const advice = pairs.length
    ? t("None is dropped: such a TS name becomes a lamp, and such a command acts on no object. They can be bound in the plan editor.")
    : t("Every name is recognised.");
  return card(t("Names not recognised"), facts(pairs), h("p.muted", {}, advice));
}

function drawing(markup) {
  // The server's own SVG, in which the file's names are already escaped.
  const plan = new DOMParser().parseFromString(markup, "text/html").querySelector("svg");
  const frame = h("div.drawing", {}, plan);
  new Viewport(plan);
  return card(t("The drawing"), frame, h("p.muted", {}, t("Scroll to zoom, and drag to move.")));
}
