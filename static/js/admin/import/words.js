import { t } from "../../core/i18n.js";

export const TABLES = { ts: t("TS"), tu: t("TU") };
export const FORMS = { list: t("a list"), matrix: t("a printed matrix") };

export const USES = {
  "": t("left unread"),
  bit: t("bit number"),
  code: t("command code"),
  name: t("impulse name"),
  object: t("object name"),
  flashing: t("flashing impulse"),
  block: t("wiring block"),
  terminal: t("block terminal"),
  key: t("block key"),
  array: t("TS array"),
  inverted: t("inversion"),
  preliminary: t("preliminary command"),
  confirmed_by: t("confirming impulse"),
};

export const KINDS = {
  point: t("Points"),
  section: t("Track sections"),
  signal: t("Signals"),
  line: t("Open lines"),
  approach: t("Approach sections"),
  crossing: t("Level crossings"),
  footpath: t("Footpaths"),
  detector: t("Derailment detectors"),
  locking: t("Point lockings"),
  feeder: t("Feeders"),
  generator: t("Generators"),
  battery: t("Batteries"),
  mode: t("Control mode"),
  lamp: t("Panel lamps"),
};

export const COUNTS = {
  points: KINDS.point,
  signals: KINDS.signal,
  sections: KINDS.section,
  routes: t("Routes"),
  inputs: t("TS inputs"),
  commands: t("TU commands"),
};
