// Asking for a responsible command, and the way through those that take more than their own pair.

import { act, path } from "../core/api.js";
import { config, stationName } from "../core/config.js";
import { desk } from "../core/desk.js";
import { ask, field } from "../core/dialog.js";
import { h, showList } from "../core/dom.js";
import { t } from "../core/i18n.js";
import { live } from "../core/live.js";
import { reported } from "../core/toast.js";
import { commandFacts, maySend } from "./commands.js";
import { isMarked, subjectStates } from "./subjects.js";
import { table } from "./tables.js";

const THROWS = { plus: t("Auxiliary throw to plus"), minus: t("Auxiliary throw to minus") };
const THROAT_PARITY = { Н: 1, H: 1, Ч: 0 };

export const reasonField = () =>
  field(t("Reason for the journal"), h("input", { name: "reason", required: true, maxlength: 2000 }));

const send = (station, body) => act("POST", path`/stations/${station}/commands`, body);

/** `next` is the plain command that this one only opens the way for. */
function request(station, command, next) {
  const [name, opens_for] = [command.name, next?.name];
  return ask({
    title: next ? THROWS[next.action] : command.title || name,
    danger: true,
    content: [
      h("p.grave", {}, t("A responsible command: it bypasses the interlocking's checks.")),
      commandFacts(station, { name: next ? `${name} → ${opens_for}` : name }),
      subjectStates({ ...command, station, opens_for }),
      reasonField(),
    ],
    confirm: t("Request the command"),
    send: ({ reason }, request_id) => send(station, { name, reason, opens_for, request_id }),
  });
}

/** Н has the odd-numbered points and Ч the even ones; any other throat may have them all. */
function serves(auxiliary, point) {
  const [parity, number] = [THROAT_PARITY[auxiliary.name[0]], point.match(/\d+/)];
  return parity === undefined || !number || number[0] % 2 === parity;
}

function mark(station, marks) {
  const options = marks.map(({ name }) => h("option", { value: name }, name));
  return ask({
    title: t("Artificial release"),
    content: [
      h("p", {}, t("First mark each section. One responsible command then releases them all.")),
      commandFacts(station, { name: marks.length === 1 ? marks[0].name : "…ир" }),
      marks.length > 1 && field(t("Section to mark"), h("select", { name: "name" }, options)),
    ],
    confirm: t("Mark the section"),
    send: ({ name = marks[0].name }, request_id) => send(station, { name, request_id }),
  });
}

async function commandsAt(station) {
  const commands = (await table(station, "commands")).filter(maySend);
  const doing = (...actions) => commands.filter(({ action }) => actions.includes(action));
  return { commands, doing };
}

async function actionsAt(station) {
  const { commands, doing } = await commandsAt(station);
  const direct = commands
    .filter((command) => command.responsible)
    .map((command) => ({ ...command, run: () => request(station, command) }));
  const throws = doing("plus", "minus").flatMap((next) =>
    doing("auxiliary_throw")
      .filter((auxiliary) => serves(auxiliary, next.object ?? ""))
      .map((auxiliary) => ({
        name: `${next.name} ${auxiliary.name}`,
        title: THROWS[next.action],
        object: next.object,
        run: () => request(station, auxiliary, next),
      })),
  );
  const releases = doing("release").flatMap((release) =>
    doing("mark_release").map((command) => ({
      name: `${command.name} ${release.name}`,
      title: t("Artificial release"),
      object: command.object,
      run: () =>
        isMarked(live.stateOf(station, command.object))
          ? request(station, release)
          : mark(station, [command]),
    })),
  );
  return [...direct, ...throws, ...releases].map((action) => ({ ...action, danger: true }));
}

/** Whether this user has marked sections here, and has yet to ask for their release. */
function awaitsRelease({ id, controller, districts }) {
  if (![controller, ...districts.map((each) => each.controller)].includes(config.user)) return false;
  const asked = (each) => each.open && each.station === id && each.action === "release";
  if (desk.state.commands.some(asked) || live.stateOf(id, "lamp:ГРИ").state === "on") return false;
  const states = Object.values(live.station(id)?.objects ?? {});
  return live.stateOf(id, "lamp:ГРИм").state === "on" || states.some(isMarked);
}

function releaseGuide(station) {
  const button = (words, run, kind = "button") => {
    const onclick = () => reported(commandsAt(station).then(({ doing }) => run(doing)));
    return h(kind, { type: "button", "data-acts": true, onclick }, words);
  };
  const buttons = h(
    "p.buttons",
    {},
    button(t("Mark another"), (doing) => mark(station, doing("mark_release"))),
    button(t("Request the release"), (doing) => request(station, doing("release")[0]), "button.danger"),
  );
  const marked = subjectStates({ station, action: "release" });
  return h("li", {}, h("b", {}, stationName(station)), marked, buttons);
}

export function addResponsible(workplace) {
  workplace.offer(actionsAt);

  const list = workplace.panel("release", t("Artificial release"));
  // Above the list of commands, which can fill the dock.
  document.querySelector('[data-panel="commands"]').before(list.parentElement);
  const show = () => {
    const waiting = desk.state.stations.filter(awaitsRelease).map(({ id }) => id);
    showList(list, waiting, releaseGuide);
  };
  desk.watch(show);
  live.on("change", ({ objects }) => {
    const concerns = ([id, state]) => id.startsWith("lamp:ГРИ") || isMarked(state);
    if (list.children.length || Object.entries(objects).some(concerns)) show();
  });
}
