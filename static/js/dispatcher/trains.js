// Train numbers on the desk: entered, changed and removed from a plate, a menu or the command bar.

import { act, path } from "../core/api.js";
import { config, hasRole } from "../core/config.js";
import { ask, field } from "../core/dialog.js";
import { h } from "../core/dom.js";
import { t } from "../core/i18n.js";
import { live } from "../core/live.js";
import { reported } from "../core/toast.js";
import { showPlates } from "../plan/plates.js";
import { openCard } from "../plan/train-card.js";

const mayNumber = (station) =>
  hasRole("dispatcher", "supervisor", "station_operator") && (config.covers?.includes(station) ?? true);

export function addTrains(workplace) {
  const open = (train) => reported(openCard(train, live, buttons));
  showPlates(document.querySelector("main"), live, config.follow, open);

  workplace.offer((station) => {
    const trains = live.trains(station);
    const cards = trains.map((train) => ({
      name: train.number,
      title: t("Train card"),
      object: train.sections[0],
      run: () => open(train),
    }));
    if (!mayNumber(station)) return cards;
    const heads = new Set(trains.map((train) => train.sections[0]));
    const others = occupied(station).filter((object) => !heads.has(object));
    return [...cards, ...trains.flatMap(changes), ...others.map((object) => entering(station, object))];
  });
}

function occupied(station) {
  return Object.entries(live.station(station)?.objects ?? {})
    .filter(([id, { state, flags }]) => /^(section|approach|line):/.test(id) && [state, ...flags].includes("occupied"))
    .map(([id]) => id);
}

function buttons(train, close) {
  const button = ({ title, run }) => {
    const onclick = () => {
      close();
      reported(run());
    };
    return h("button", { "data-acts": true, onclick }, title);
  };
  return mayNumber(train.station) ? changes(train).map(button) : [];
}

function changes(train) {
  const { id, number, offer, temporary, sections } = train;
  const rename = (values) => act("PUT", path`/trains/${id}/number`, values);
  const action = (sign, title, run) => ({ name: `${number} ${sign}`, title, object: sections[0], run });
  const removal = (title, text, route) =>
    action("−", title, () => ask({ title, content: h("p", {}, text), send: () => act("DELETE", route) }));
  return [
    offer && {
      ...action(`= ${offer}`, t("Accept number {offer}", train), () => rename({ number: offer })),
      atOnce: true,
    },
    action("№", t("Change the train number"), () =>
      askNumber(t("Train {number}", train), temporary ? offer : number, rename),
    ),
    temporary
      ? removal(
          t("Take the train off the plan"),
          t("The tracking of {number} ends. If a train is there, it gets a new number when it moves.", train),
          path`/trains/${id}`,
        )
      : removal(
          t("Remove the train number"),
          t("Train {number} goes on under a temporary number.", train),
          path`/trains/${id}/number`,
        ),
  ].filter(Boolean);
}

function entering(station, object) {
  const name = object.replace(/^\w+:/, "");
  const send = (values) => act("POST", path`/stations/${station}/trains`, { object, ...values });
  const run = () => askNumber(t("Train on {name}", { name }), "", send);
  return { name: `№ ${name}`, title: t("Enter a train number"), object, run };
}

function askNumber(title, value, send) {
  const input = h("input", { name: "number", value, required: true, maxlength: 20, autocomplete: "off" });
  const content = field(t("Number of the train"), input);
  const answer = ask({ title, content, send: ({ number }) => send({ number: number.trim() }) });
  input.select();
  return answer;
}
