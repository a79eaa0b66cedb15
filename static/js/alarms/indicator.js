// On every page: how many alarms wait for acknowledgement, and their sound.

import { hasRole } from "../core/config.js";
import { desk } from "../core/desk.js";
import { t } from "../core/i18n.js";
import { live } from "../core/live.js";
import { Sound } from "./sound.js";
import { SHAPES, isWaiting, nextForMe } from "./states.js";

const LISTENERS = ["dispatcher", "supervisor", "station_operator", "maintainer", "energy"];

export function showAlarmIndicator() {
  const link = document.getElementById("alarm-indicator");
  desk.watch(({ known, whole, alarms, alarms_waiting: count }) => {
    const priority = alarms.find(isWaiting)?.priority;
    link.dataset.priority = priority ?? "";
    link.textContent = known ? `${SHAPES[priority] ?? "△"} ${count}${whole ? "" : "+?"}` : "△ ?";
    link.title = link.ariaLabel = t("Unacknowledged alarms: {count}", { count: count ?? "?" });
  });
  if (hasRole(...LISTENERS)) soundAlarms();
}

function soundAlarms() {
  const warn = () => (document.getElementById("sound-blocked").hidden = !sound.blocked);
  const sound = new Sound(warn);
  // A hidden window's timers are slowed to one a minute; its socket is not.
  live.on("heartbeat", () => {
    sound.keep(nextForMe(desk.state.alarms)?.priority);
    warn();
  });
}
