// The administrator's home: the first steps, or the draft's state and the project's settings.

import { act, get, withQuery } from "../../core/api.js";
import { byId, h } from "../../core/dom.js";
import { t } from "../../core/i18n.js";
import { fullTime } from "../../core/time.js";
import { reported } from "../../core/toast.js";
import { askStation } from "./dialogs.js";
import { newProject, withStation } from "./section.js";
import { openFile, Session } from "./session.js";
import { settingsView } from "./settings.js";
import { textView } from "./text.js";

const ROUTE = "/draft/project";
const MOST_NAMED = 4;

async function showDraft() {
  const draft = await reported(get("/draft"));
  if (!draft) return;
  const { version, changes } = draft;
  const chip = ({ path, author, at }) =>
    h("code.chip.busy", { title: `${author}, ${fullTime(at)}` }, path);
  const published = version
    ? t("Version {version} is published.", draft)
    : t("Nothing is published yet.");
  const changed = changes.length
    ? t("Files changed in the draft: {count}.", { count: changes.length })
    : t("The draft does not differ from it.");
  byId("draft-state").replaceChildren(
    `${published} ${changed}`,
    ...changes.slice(0, MOST_NAMED).map(chip),
    changes.length > MOST_NAMED ? "…" : "",
    h("a", { href: "/admin/checks" }, t("Checks")),
    h("a", { href: "/admin/versions" }, t("Versions")),
  );
}

async function drawFirst({ seen }) {
  const given = await askStation([]);
  if (!given) return;
  const content = withStation(newProject(given.name), given.id, given.name);
  if (await reported(act("PUT", ROUTE, { content, seen }))) {
    location.assign(withQuery("/admin/plan", { station: given.id }));
  }
}

const file = await openFile(ROUTE);
if (file?.exists) {
  const session = new Session(ROUTE, file);
  const asText = typeof file.content === "string";
  byId("heading").hidden = false;
  session.onSaved = showDraft;
  session.show(
    asText
      ? textView(session, byId("editor"), "project.toml")
      : settingsView(session, byId("editor"), file),
  );
  showDraft();
} else if (file) {
  byId("first-steps").hidden = false;
  byId("draw-first").addEventListener("click", () => drawFirst(file));
}
