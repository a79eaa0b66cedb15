// Power supply across the section: live states, the commands on them, and what came of those.

import { showUrgent } from "../alarms/panel.js";
import { config } from "../core/config.js";
import { desk } from "../core/desk.js";
import { byId, showList } from "../core/dom.js";
import { live } from "../core/live.js";
import { confirmCommand, outcome } from "../dispatcher/commands.js";
import { describeState } from "../dispatcher/menu.js";
import { showWaitingOrders } from "../orders/accept.js";

const OUTCOMES = 12;
const GRAVEST_FIRST = ["fault", "warning", "good"];
const ALARM_KINDS = ["power", "link_lost"];
const rows = new Map(
  Array.from(document.querySelectorAll("tr[data-station]"), (row) => [row.dataset.station, row]),
);

function showStation(station) {
  const row = rows.get(station);
  const fresh = live.station(station)?.fresh ?? false;
  row.querySelector(".stale").hidden = fresh;
  for (const button of row.querySelectorAll("button")) button.disabled = !fresh;
  for (const tile of row.querySelectorAll("[data-object]")) {
    const object = config.objects[station][tile.dataset.object];
    const now = live.stateOf(station, tile.dataset.object);
    const tones = [now.state, ...now.flags].map((token) => object.tones[token]);
    tile.dataset.state = now.state;
    tile.dataset.tone = GRAVEST_FIRST.find((tone) => tones.includes(tone)) ?? "";
    // "On load" needs no "live" beside it: only a flag that warns is worth the room.
    const flags = now.flags.filter((flag) => object.tones[flag] && object.tones[flag] !== "good");
    tile.querySelector(".words").textContent = describeState(object, { ...now, flags });
  }
}

const showAll = () => [...rows.keys()].forEach(showStation);
showAll();
live.on("offline", showAll);
live.on("snapshot", ({ station }) => showStation(station));
live.on("change", ({ station, objects }) => {
  if (Object.keys(objects).some((id) => id in config.objects[station])) showStation(station);
});

for (const [station, row] of rows) {
  for (const button of row.querySelectorAll("[data-command]")) {
    const command = config.commands[station][button.dataset.command];
    const object = config.objects[station][command.object];
    button.addEventListener("click", () => confirmCommand(station, command, object));
  }
}

showWaitingOrders(byId("orders"));
desk.watch(({ commands, alarms }) => {
  const ours = commands.filter(({ station, name }) => name in (config.commands[station] ?? {}));
  showList(byId("outcomes"), ours.slice(-OUTCOMES).reverse(), outcome);
  // Whatever sounds for the energy dispatcher must be there to acknowledge.
  const concerns = (alarm) => ALARM_KINDS.includes(alarm.kind) || (config.sender && alarm.for_me);
  showUrgent(byId("alarms"), alarms.filter(concerns));
});
