// The server has drawn the difference. Every action names the draft that was shown, by its tag.

import { act, withQuery } from "../../core/api.js";
import { config } from "../../core/config.js";
import { ask, field, tell } from "../../core/dialog.js";
import { h } from "../../core/dom.js";
import { t } from "../../core/i18n.js";

const { tag, latest, target } = config;
const showDraft = () => location.assign("/admin/versions");

async function change(question, request) {
  if (await ask({ ...question, send: (values) => request(values).then(() => true) })) showDraft();
}

async function publish() {
  const rollback = target !== "draft";
  const grave = document.querySelectorAll(".changes .weighty").length;
  const outcome = await ask({
    title: rollback
      ? t("Publish version {old} again, as version {number}?", { old: target, number: latest + 1 })
      : t("Publish the draft as version {number}?", { number: latest + 1 }),
    content: [
      h("p", {}, document.getElementById("interrupted").textContent),
      grave > 0 && h("p.error", {}, t("Codes, bits or addresses change. Have they been verified against the wiring?")),
      field(t("What has changed, and why"), h("input", { name: "note", maxlength: 2000, autocomplete: "off" })),
    ],
    confirm: t("Publish"),
    danger: grave > 0,
    send: ({ note }) =>
      rollback
        ? act("POST", "/versions/rollback", { version: Number(target), latest, note })
        : act("POST", "/draft/publish", { tag, note }),
  });
  if (!outcome) return;
  if (!outcome.problems.length) return showDraft();
  const problems = outcome.problems.map((text) => h("p.error", {}, text));
  tell(t("Published, but not everything has started"), problems).addEventListener("close", showDraft);
}

function discard(file) {
  const title = file ? t("Discard the changes to {file}?", { file }) : t("Discard the whole draft?");
  const content = h("p", {}, t("The draft is shared: changes made by other administrators are lost too."));
  change({ title, content, confirm: t("Discard changes"), danger: true }, () =>
    act("POST", "/draft/discard", { tag, file }),
  );
}

function settle(file, button) {
  const loss =
    button.value === "mine"
      ? t("Publishing will undo what the other version changed in {file}.", { file })
      : t("The draft’s changes to {file} will be lost.", { file });
  change({ title: button.textContent, content: h("p", {}, loss), danger: true }, () =>
    act("POST", "/draft/conflicts", { tag, file, keep: button.value }),
  );
}

function upload() {
  const content = [
    h("p", {}, t("It takes the place of the whole draft. Nothing is published yet.")),
    field(t("ZIP of a project folder"), h("input", { type: "file", name: "zip", accept: ".zip", required: true })),
  ];
  change({ title: t("Upload a project"), content, confirm: t("Replace the draft") }, ({ zip }) =>
    act("POST", withQuery("/draft/import/folder", { tag }), zip),
  );
}

const ACTIONS = { publish, discard, settle, upload };
for (const button of document.querySelectorAll("[data-do]")) {
  const file = button.closest("[data-file]")?.dataset.file;
  button.addEventListener("click", () => ACTIONS[button.dataset.do](file, button));
}
