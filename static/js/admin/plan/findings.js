// What stands between the plan and a working station: problems, and objects on one side only.

import { withQuery } from "../../core/api.js";
import { h } from "../../core/dom.js";
import { t } from "../../core/i18n.js";
import { all, drawnObjects, kindOf, nameOf, objectsOf } from "./model/plan.js";
import { bind } from "./model/renaming.js";
import { OBJECT_KINDS } from "./words.js";

const MOST_SHOWN = 60;
const DETECTED = { section: "track", approach: "track", line: "track" };
const TOOL_FOR = {
  ...DETECTED,
  point: "point",
  signal: "signal",
  crossing: "fixture",
  footpath: "fixture",
  detector: "fixture",
};

/** Each object that is drawn and that no impulse shows, with the items that draw it. */
export function unboundOf({ plan, review }) {
  const known = new Set(review.objects);
  const pairs = Object.values(plan.items).flatMap((item) =>
    objectsOf(item).map((id) => [id, item.key]),
  );
  const missing = pairs.filter(([id]) => review.objects && !known.has(id));
  return [...Map.groupBy(missing, ([id]) => id)].map(([id, own]) => [
    id,
    own.map(([, key]) => key),
  ]);
}

/** `lineEnds` are the boundaries that project.toml's lines name. */
export function findings(editor, station, lineEnds, lead) {
  const { plan, review } = editor;
  if (review.failure) return [h("p.error", {}, review.failure)];
  const drawn = drawnObjects(plan);
  const undrawn = review.objects.filter((id) => kindOf(id) in TOOL_FOR && !drawn.has(id));
  const ends = all(plan, "node").filter((node) => node.kind === "boundary");
  const lost = lineEnds.filter((id) => !ends.some((node) => node.id === id));
  const unbound = unboundOf(editor);
  const problems = [
    ...lost.map((node) =>
      h(
        "a.error",
        { href: "/admin" },
        t("A line ends at {node}, which the plan no longer has.", { node }),
      ),
    ),
    ...review.problems.map((problem) => problemLink(problem, station, lead)),
  ];
  return [
    !problems.length &&
      !unbound.length &&
      drawn.size > 0 &&
      h("p", {}, "✓ ", t("The plan has no problems, and all its objects are bound.")),
    group("problems", t("Problems on the plan"), "", problems),
    group(
      "unbound",
      t("Drawn, but without impulses"),
      t("Give them names from the TS table, or generate the standard impulses."),
      chips(unbound.map(([id, keys]) => [id, () => lead(keys[0])])),
    ),
    group(
      "undrawn",
      t("In the TS table, but not drawn"),
      t("Click one to give its name to the selection, or to draw it."),
      chips(undrawn.map((id) => [id, () => adopt(editor, id)])),
    ),
  ]
    .flat()
    .filter(Boolean);
}

function group(id, title, advice, entries) {
  const listed = h("div.entries", { id }, entries);
  return entries.length > 0 && [h("h2", {}, title), advice && h("p.muted", {}, advice), listed];
}

/** A row for each kind, since a signal and a line may share a name. */
function chips(pairs) {
  const chip = ([id, onclick]) =>
    h("button.small", { type: "button", title: id, onclick }, nameOf(id));
  const inOrder = pairs.toSorted(([a], [b]) => a.localeCompare(b, "ru", { numeric: true }));
  return [...Map.groupBy(inOrder, ([id]) => kindOf(id))].map(([kind, own]) =>
    h(
      "div.buttons",
      {},
      h("span.muted", {}, `${OBJECT_KINDS[kind] ?? kind}:`),
      own.slice(0, MOST_SHOWN).map(chip),
      own.length > MOST_SHOWN && "…",
    ),
  );
}

function problemLink({ file, line, message, error, key }, station, lead) {
  const [tone, text] = error ? ["error", `✕ ${message}`] : ["warning", `△ ${message}`];
  if (key)
    return h(`button.quiet.small.${tone}`, { type: "button", onclick: () => lead(key) }, text);
  const table = /t[su]\.csv$/.exec(file)?.[0];
  return h(
    `a.${tone}`,
    { href: table ? withQuery("/admin/tables", { station, file: table, line }) : "/admin/checks" },
    text,
  );
}

function adopt(editor, id) {
  const [item] = editor.selected;
  const shown = item && (item.type === "track" ? "section:" : objectsOf(item)[0]);
  const bound = item && objectsOf(item).some((own) => editor.review.objects.includes(own));
  const fits = shown && !bound && TOOL_FOR[kindOf(shown)] === TOOL_FOR[kindOf(id)];
  if (fits) editor.edit((plan) => bind(plan, plan.items[item.key], id));
  else editor.use(TOOL_FOR[kindOf(id)], id);
}
