// Plain commands: offered from the station's table, confirmed, and followed to their outcome.

import { act, path } from "../core/api.js";
import { config, hasRole, stationName } from "../core/config.js";
import { desk } from "../core/desk.js";
import { ask } from "../core/dialog.js";
import { h, showList } from "../core/dom.js";
import { t } from "../core/i18n.js";
import { statusChip } from "../core/statuses.js";
import { clockTime } from "../core/time.js";

const SHOWN = 12;
const SENDERS = {
  traffic: ["dispatcher", "supervisor", "station_operator"],
  power: ["energy"],
  maintenance: ["maintainer"],
};

export const maySend = (command) => hasRole(...SENDERS[command.duty]);

/** What a confirmation shows: the station first, since a wrong station is the costliest slip. */
export function stationFacts(station, ...facts) {
  const rows = [[t("Station"), stationName(station)], ...facts].filter(([, value]) => value);
  return h("dl.facts", {}, rows.map(([name, value]) => [h("dt", {}, name), h("dd", {}, value)]));
}

export const commandFacts = (station, command, object) =>
  stationFacts(station, [t("Object"), object?.title], [t("Command"), h("code", {}, command.name)]);

export function confirmCommand(station, command, object) {
  return ask({
    title: command.title || command.name,
    content: commandFacts(station, command, object),
    confirm: t("Send"),
    send: (_, request_id) =>
      act("POST", path`/stations/${station}/commands`, { name: command.name, request_id }),
  });
}

export function addCommands(workplace) {
  workplace.offer(async (station) =>
    (await workplace.table(station, "commands"))
      .filter((command) => !command.responsible && maySend(command))
      .map((command) => ({
        name: command.name,
        title: command.title,
        object: command.object,
        run: async () =>
          confirmCommand(station, command, await workplace.object(station, command.object)),
      })),
  );

  const list = workplace.panel("commands", t("Commands"), t("None lately."));
  desk.watch(({ commands }) => {
    const here = commands.filter(({ station }) => config.follow.includes(station));
    showList(list, here.slice(-SHOWN).reverse(), outcome);
  });
}

export function outcome({ id, at, station, name, user, for_train, status, cause }) {
  return h(
    "li",
    { "data-command": id },
    h("p.line", {}, h("code", {}, name), statusChip(status)),
    h("p.muted", {}, [clockTime(at), stationName(station), for_train ? t("ARS for {user}", { user }) : user].join(" · ")),
    cause && h("p.cause", {}, cause.text),
  );
}
