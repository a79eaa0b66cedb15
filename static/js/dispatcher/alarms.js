// Alarms on the desk: the most urgent in the dock, a mark on each object, and the way to it.

import { showUrgent } from "../alarms/panel.js";
import { config } from "../core/config.js";
import { desk } from "../core/desk.js";
import { t } from "../core/i18n.js";

export function addAlarms(workplace) {
  const { drawings } = workplace;
  const list = workplace.panel("alarms", t("Alarms"));
  desk.watch(({ alarms }) => {
    showUrgent(list, alarms);
    const marked = alarms.filter((alarm) => alarm.object && !alarm.shelved_until);
    for (const station of config.follow) {
      const objects = marked.filter((alarm) => alarm.station === station).map((a) => a.object);
      drawings.mark(station, "alarm", { objects });
    }
  });

  const asked = new URLSearchParams(location.search).get("object");
  if (config.station && asked && drawings.reveal(config.station, asked)) {
    drawings.mark(config.station, "focus", { objects: [asked] });
  }
}
