// What the keys of the project's own files are called. A link's options are worded by its backend.

import { t } from "../../core/i18n.js";

const WORDS = {
  name: [t("Its name")],
  timezone: [t("Time zone"), t("Times on every screen are shown in it")],
  rules: [t("Rules of work")],
  "rules.approval": [t("Supervisor's approval"), t("Needed for every responsible command")],
  "rules.responsible_window": [
    t("Responsible window, s"),
    t("From a preliminary to its executive command"),
  ],
  "rules.shift_start": [t("Day shift begins, h"), t("The night shift begins twelve hours later")],
  "rules.throw_time": [t("Throw time, s"), t("How long a point may lack detection")],
  id: [t("Identifier")],
  zone: [t("Zone"), t("Only where several servers share the railway: whose link this is")],
  "stations.link": [t("On link")],
  "stations.address": [t("KP address"), t("Unique on its link, such as 0x0310")],
  "stations.km": [t("Kilometre")],
  "stations.row": [
    t("Row in the overview"),
    t("Stations of one row stand in the order of the list"),
  ],
  "stations.hub": [t("Hub station"), t("Its operator may be handed control of this station")],
  "stations.esr": [t("ЕСР code"), t("Six digits, for АСОУП messages")],
  "stations.autonomous": [t("Autonomous station"), t("Only its own operator controls it")],
  "stations.districts": [
    t("Districts"),
    t("Parts that can have a controller of their own"),
    t("Add a district"),
  ],
  "districts.objects": [t("Its objects")],
  lines: [t("Lines between stations"), null, t("Add a line")],
  "lines.from": [t("From boundary")],
  "lines.to": [t("To boundary")],
  "lines.length": [t("Length, m")],
  objects: [t("Objects bound by hand"), null, t("Add an object")],
  "objects.id": [t("Object"), t("KIND:NAME, such as crossing:1")],
  "objects.roles": [
    t("Its roles"),
    t("Each is an expression over impulses: ! not, & and, | or, brackets"),
  ],
  "objects.commands": [t("Its commands"), t("Each action is a name from the TU table")],
  channels: [t("Measuring channels"), null, t("Add a measuring channel")],
  "channels.result": [t("Impulses of the result"), t("Twelve, of weights 1, 2, 4 … 2048")],
  "channels.settle": [t("Settling, s"), t("How long the result must stand still")],
  "channels.jitter": [t("Jitter, counts"), t("By how much a still result may waver")],
  circuits: [t("Measured circuits"), null, t("Add a circuit")],
  "circuits.group": [t("In group")],
  "circuits.channel": [t("On channel")],
  "circuits.command": [t("Starting TU")],
  "circuits.connected": [t("TS when connected")],
  "circuits.scale": [t("Units per count")],
  "circuits.unit": [t("Unit of measure")],
  "circuits.min": [t("Lower tolerance")],
  "circuits.max": [t("Upper tolerance")],
};

/** The last two keys of a place, such as `stations.link`. */
export const topicOf = (place) =>
  place.filter((key) => typeof key === "string").slice(-2).join(".");

export function wordsFor(place) {
  const known = [topicOf(place), place.at(-1)].find((key) => Object.hasOwn(WORDS, key));
  const [label, hint = null, add] = WORDS[known] ?? [];
  return { label, hint, add };
}
