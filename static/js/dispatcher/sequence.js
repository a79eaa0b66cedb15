// The card of one responsible command, for its author and for a supervisor.
//
// Each step has a row of its own, of fixed height, and takes no focus when its turn comes: so
// nothing that is pressed twice can take two steps.

import { act, path } from "../core/api.js";
import { config, stationName } from "../core/config.js";
import { desk } from "../core/desk.js";
import { ask } from "../core/dialog.js";
import { h, showList } from "../core/dom.js";
import { t } from "../core/i18n.js";
import { live } from "../core/live.js";
import { statusChip, statusWord } from "../core/statuses.js";
import { clockTime } from "../core/time.js";
import { reported } from "../core/toast.js";
import { subjectStates } from "./subjects.js";

export const BEFORE_EXECUTIVE = ["awaiting_approval", "approved", "preparing", "armed"];
/** How long the command that follows is offered, at most; less if the station has no lamp for it. */
const WAY_OPEN_MS = { lamp: 60_000, blind: 20_000 };

const stageOf = (record, status) => record.stages.find((stage) => stage.status === status);
const step = (record, name) => act("POST", path`/commands/${record.id}/${name}`);

// One request id for each sequence: the command that follows cannot go twice, even from two windows.
const nextId = ({ id, request_id }) => `${request_id?.match(/^term-\d+-/)?.[0] ?? ""}${id}:next`;
const followUp = (record) => desk.state.commands.find((each) => each.request_id === nextId(record));

function sendNext(record) {
  const body = { name: record.opens_for, request_id: nextId(record) };
  return act("POST", path`/stations/${record.station}/commands`, body);
}

/** Whether the station now allows the plain command that this one was asked for. */
export function wayIsOpen(record) {
  if (!record.opens_for || followUp(record) || !live.station(record.station)?.fresh) return false;
  if (!["accepted", "done"].includes(record.status)) return false;
  const age = live.now() - Date.parse(stageOf(record, "sent").at);
  if (!record.object) return age < WAY_OPEN_MS.blind;
  return age < WAY_OPEN_MS.lamp && live.stateOf(record.station, record.object).state === "on";
}

function facts({ station, name, opens_for, user, reason }) {
  const rows = [
    [t("Station"), stationName(station)],
    [t("Command"), h("code", {}, opens_for ? `${name} → ${opens_for}` : name)],
    [t("Asked by"), user],
    [t("Grounds"), reason],
  ];
  return h("dl.facts", {}, rows.map(([term, value]) => [h("dt", {}, term), h("dd", {}, value)]));
}

function approve(record) {
  return ask({
    title: record.title || record.name,
    content: [facts(record), subjectStates(record)],
    confirm: t("Approve"),
    danger: true,
    send: () => step(record, "approve"),
  });
}

function stageLine({ at, status, user }) {
  return h("li", {}, [clockTime(at), statusWord(status), user].filter(Boolean).join(" · "));
}

export class Sequence {
  #record;
  #buttons = [];
  #rows = [];
  #status = h("span", { role: "status" });
  #countdown = h("b.countdown", { role: "timer", "aria-label": t("Time left") });
  #outcome = h("div");
  #stages = h("ol");
  #close;

  constructor(record, dismiss) {
    this.#record = record;
    const mine = record.user === config.user;
    const at = (...statuses) => () => statuses.includes(this.#record.status);
    const taking = (name) => (latest) => step(latest, name);
    const grave = (...rest) => this.#button("button.danger", ...rest);
    const review = !mine && grave(t("Review…"), "Alt+Y", at("awaiting_approval"), approve);
    const [prepare, execute, next] = [
      [t("Send the preliminary"), "Alt+P", at("approved"), taking("prepare")],
      [t("Send the executive"), "Alt+X", at("armed"), taking("execute")],
      [t("Send {name}", { name: record.opens_for }), "Alt+T", wayIsOpen, sendNext],
    ].map((parts) => mine && grave(...parts));
    const reached = (status) => (latest) => stageOf(latest, status);
    const steps = [
      this.#row(t("Approval"), reached("approved"), review),
      this.#row(t("Preliminary"), reached("preparing"), prepare),
      this.#row(t("Station's confirmation"), reached("armed")),
      this.#row(t("Executive"), reached("sent"), execute),
      record.opens_for && this.#row(record.opens_for, followUp, next),
    ];
    const stop = mine ? t("Cancel the command") : t("Refuse the command");
    const cancel = this.#button("button", stop, "Alt+C", at(...BEFORE_EXECUTIVE), taking("cancel"));
    this.#close = h("button.quiet.small", { onclick: dismiss, "aria-label": t("Close") }, "✕");
    const title = record.title || record.name;
    this.element = h(
      "section.notice.sequence",
      { tabindex: -1, "aria-label": title, "data-sequence": record.name },
      h("header", {}, h("h2", {}, t("Responsible command")), this.#close),
      h("h3", {}, title),
      facts(record),
      h("p.standing", {}, this.#status, this.#countdown),
      h("ol.steps", {}, steps),
      h("p.way-out", {}, cancel),
      subjectStates(record),
      this.#outcome,
      h("details", {}, h("summary", {}, t("Journal entry")), this.#stages),
    );
  }

  /** Only one card at a time is `keyed`, so that a key never means two things. */
  show(record, keyed) {
    this.#record = record;
    for (const refresh of [...this.#buttons, ...this.#rows]) refresh(keyed);
    this.#close.hidden = BEFORE_EXECUTIVE.includes(record.status);
    showList(this.#status, [record.status], statusChip);
    const seconds = Math.floor(Math.max(0, Date.parse(record.lapses_at) - live.now()) / 1000);
    const left = record.lapses_at ? t("{seconds} s left", { seconds }) : "";
    if (this.#countdown.textContent !== left) this.#countdown.textContent = left;
    const outcomes = [record.cause && record, followUp(record)].filter(Boolean);
    showList(this.#outcome, outcomes, ({ name, status, cause }) =>
      h("p", {}, h("code", {}, name), " ", statusChip(status), " ", cause?.text),
    );
    showList(this.#stages, record.stages, stageLine);
  }

  #button(kind, words, key, due, run) {
    const onclick = async () => {
      this.element.focus();
      button.disabled = true;
      // After a step that was taken, the button stays dead until the desk shows the next stage.
      button.disabled = (await reported(run(this.#record))) !== undefined;
    };
    const hint = h("kbd", {}, key);
    const button = h(kind, { type: "button", "data-acts": true, onclick }, words, hint);
    this.#buttons.push((keyed) => {
      button.hidden = !due(this.#record);
      hint.hidden = !keyed;
      if (keyed && !button.hidden) button.dataset.key = key;
      else delete button.dataset.key;
    });
    return button;
  }

  #row(label, passed, button) {
    const time = h("time");
    const row = h("li", {}, h("span", {}, label), time, button);
    this.#rows.push(() => {
      const stage = passed(this.#record);
      row.toggleAttribute("data-passed", Boolean(stage));
      time.textContent = stage ? clockTime(stage.at) : "";
    });
    return row;
  }
}
