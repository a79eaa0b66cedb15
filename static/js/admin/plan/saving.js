// Saving to the draft. Whatever goes wrong, the work stays on the screen.

import { Problem, act, get, path } from "../../core/api.js";
import { t } from "../../core/i18n.js";
import { reported, toast } from "../../core/toast.js";
import { fromFile, toFile } from "./model/file.js";
import { actButton, notice } from "./notice.js";

export function setUpSaving(editor, station, opened) {
  const [saving, generating, state] = ["save", "generate", "save-state"].map((id) =>
    document.getElementById(id),
  );
  const route = path`/draft/plans/${station}`;
  const written = (plan = editor.plan) => JSON.stringify(toFile(plan).file);
  let [seen, saved, busy] = [opened.seen, written(), false];

  function show() {
    const unsaved = written() !== saved;
    state.textContent = unsaved ? t("The plan is not saved") : t("The plan is saved in the draft");
    saving.disabled = busy || !unsaved;
    generating.disabled = busy;
  }

  async function save(generate) {
    const { plan } = editor;
    busy = true;
    show();
    try {
      const answer = await act("PUT", route, { plan: toFile(plan).file, seen, generate });
      [seen, saved] = [answer.seen, written(plan)];
      if (editor.plan === plan) editor.history.settle();
      notice(answer.warnings.join("; "));
    } catch (problem) {
      if (!(problem instanceof Problem)) throw problem;
      if (problem.reason === "edited_meanwhile") offerChoice(problem.message, generate);
      else toast(problem.message, "danger");
    } finally {
      busy = false;
      editor.changed();
    }
  }

  function offerChoice(message, generate) {
    const afterReading = (then) => async () => {
      const theirs = await reported(get(route));
      if (!theirs) return;
      seen = theirs.seen;
      notice("");
      then(fromFile(theirs.plan).plan);
    };
    const takeTheirs = (plan) => {
      saved = written(plan);
      editor.select([]);
      editor.edit((own) => Object.assign(own, plan));
    };
    notice(
      `${message} ${t("Your drawing is still here. If you open theirs, Undo brings yours back.")}`,
      actButton(t("Open their plan"), afterReading(takeTheirs)),
      actButton(
        t("Replace it with mine"),
        afterReading(() => save(generate)),
      ),
    );
  }

  saving.addEventListener("click", () => save(false));
  generating.addEventListener("click", () => save(true));
  // Ctrl+S in a field saves what was typed there too.
  addEventListener("keydown", (event) => {
    if (event.ctrlKey && event.code === "KeyS") document.getElementById("canvas").focus();
    if (event.ctrlKey && event.code === "KeyS" && event.target.matches("input, select")) {
      event.preventDefault();
      saving.click();
    }
  });
  addEventListener("beforeunload", (event) => written() !== saved && event.preventDefault());
  editor.on("plan", show);
  // Generating builds on the tables as the last review saw them, so it overwrites no one.
  editor.on("review", () => (seen = { ...seen, ...editor.review.seen }));
  show();
}
