// A station's files: the two tables in a grid, expressions and measurements in forms.

import { path, withQuery } from "../../core/api.js";
import { config } from "../../core/config.js";
import { h } from "../../core/dom.js";
import { t } from "../../core/i18n.js";
import { redraw } from "./controls.js";
import { annotate, reveal, schemaForm } from "./form.js";
import { gridView } from "./grid.js";
import { listOf } from "./section.js";
import { openFile, query, Session, showGeneral } from "./session.js";
import { untitled } from "./suggestions.js";
import { textView } from "./text.js";
import { valueAt } from "./values.js";
import { topicOf, wordsFor } from "./wording.js";

const route = path`/draft/tables/${config.station}/${config.file}`;
const host = document.getElementById("editor");

function adviser(session) {
  const impulses = () => session.preview.impulses ?? [];
  const commands = () => session.preview.commands ?? [];
  const kinds = () => session.preview.kinds ?? {};
  const objects = () =>
    untitled([
      ...Object.keys(kinds()).map((kind) => `${kind}:`),
      ...listOf(session.preview.objects),
    ]);
  const column = (list, key) => () =>
    untitled([...new Set(listOf(session.content[list]).map((each) => `${each[key] ?? ""}`))]);
  const advice = {
    "objects.id": { names: objects },
    "channels.result": { names: impulses },
    "circuits.group": { names: column("circuits", "group") },
    "circuits.channel": { names: column("channels", "id") },
    "circuits.command": { names: commands },
    "circuits.connected": { names: impulses },
  };
  return (place) => {
    const [list, index, group] = place;
    if (list !== "objects" || !["roles", "commands"].includes(group)) {
      return { ...wordsFor(place), ...advice[topicOf(place)] };
    }
    if (place.length > 3) {
      return group === "roles" ? { names: impulses, expression: true } : { names: commands };
    }
    const kind = () => `${valueAt(session.content, [list, index, "id"])}`.split(":")[0];
    const keys = () =>
      Object.entries(kinds()[kind()]?.[group] ?? {}).map(([name, title]) => ({ name, title }));
    return { ...wordsFor(place), keys };
  };
}

function formView(session, { schema, place: sought }) {
  const pane = h("section.card.pane", { tabindex: -1 });
  const ofPlan = config.file === "plan.toml";
  const about = ofPlan
    ? t(
      "Standard impulse names give their objects by themselves. Bind here only what the names do not give.",
    )
    : t(
      "A channel reports one number at a time, and a TU connects each circuit to it. Their names must be in the tables.",
    );
  const own = ofPlan ? { ...schema, properties: { objects: schema.properties.objects } } : schema;
  const showProblems = () => showGeneral(annotate(pane, session.preview.problems));
  host.append(pane);
  return {
    draw() {
      redraw(pane, h("p.muted", {}, about), schemaForm(session, own, [], adviser(session)));
      showProblems();
      reveal(pane, sought.splice(0));
    },
    annotate: showProblems,
  };
}

document.getElementById("station").addEventListener("change", ({ target }) => {
  const station = target.value;
  // The user may yet choose to stay with unsaved work.
  target.value = config.station;
  location.assign(
    withQuery("/admin/tables", { station, file: config.file, view: query.get("view") }),
  );
});

const file = await openFile(route);
if (file) {
  const session = new Session(route, file);
  if (typeof file.content === "string") session.show(textView(session, host, config.file));
  else session.show(file.schema ? formView(session, file) : gridView(session, host, file));
}
