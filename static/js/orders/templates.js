// The usual orders, with blanks to fill. The wording is ours, and no railway's official form.

import { config } from "../core/config.js";
import { t } from "../core/i18n.js";

/** `{station}` is filled from the order's own station. */
export const BLANKS = {
  time: { label: t("From (time)"), type: "time" },
  line: { label: t("Line between stations") },
  track: { label: t("Track number") },
  place: { label: t("Place or kilometres") },
  train: { label: t("Train number") },
  signal: { label: t("Signal's name") },
  speed: { label: t("Speed limit, km/h"), type: "number", min: 1, max: 400 },
  cause: { label: t("Reason") },
  person: { label: t("Surname") },
};

export const OPERATOR = t("Station operator on duty");
const DRIVER = t("Train driver");
// Under their own name an order reaches their screen; in words, only the telephone.
const ENERGY = config.energy ?? t("Energy dispatcher on duty");
const EVERYONE = t("All stations of the section");

export const TEMPLATES = {
  close_line: {
    title: t("Closing a line"),
    to: OPERATOR,
    text: t("Track {track} of the line {line} is closed to traffic from {time}. Reason: {cause}."),
  },
  open_line: {
    title: t("Opening a line"),
    to: OPERATOR,
    text: t("Track {track} of the line {line} is open to traffic from {time}."),
  },
  close_track: {
    title: t("Closing a station track"),
    to: OPERATOR,
    text: t("Track {track} at {station} is closed to traffic from {time}. Reason: {cause}."),
  },
  open_track: {
    title: t("Opening a station track"),
    to: OPERATOR,
    text: t("Track {track} at {station} is open to traffic from {time}."),
  },
  power_off: {
    title: t("Taking power off"),
    to: ENERGY,
    text: t("Power may be taken off the overhead line at {place} from {time}. No electric train is to be sent there."),
  },
  power_on: {
    title: t("Power restored"),
    to: OPERATOR,
    text: t("The overhead line at {place} is live from {time}. Electric trains may run."),
  },
  speed_warning: {
    title: t("Speed warning"),
    to: OPERATOR,
    text: t("From {time} until cancelled, warn all trains: no more than {speed} km/h at {place}. Reason: {cause}."),
  },
  wrong_track: {
    title: t("Wrong-track working"),
    to: OPERATOR,
    text: t("Send train {train} from {station} along wrong track {track} of the line {line}. The line is clear of opposing trains."),
  },
  pass_at_danger: {
    title: t("Passing a signal at danger"),
    to: DRIVER,
    text: t("Train {train} may pass signal {signal} at {station} at danger, at no more than {speed} km/h and ready to stop. The route is set and locked."),
  },
  reserve_control: {
    title: t("Transfer to reserve control"),
    to: OPERATOR,
    text: t("From {time} {station} goes over to reserve control. Operator {person} is to take over the panel. Reason: {cause}."),
  },
  station_control: {
    title: t("Transfer to station control"),
    to: OPERATOR,
    text: t("From {time} {station} goes over to station control, under operator {person}."),
  },
  dispatcher_control: {
    title: t("Return to dispatcher's control"),
    to: OPERATOR,
    text: t("From {time} {station} returns to dispatcher's control."),
  },
  duty: {
    title: t("Taking over duty"),
    to: EVERYONE,
    text: t("Dispatcher {person} took over duty at {time}. Report the trains, closures and warnings in force."),
  },
};

const BLANK = /\{(\w+)\}/g;

export const blanksOf = (text) => Array.from(text.matchAll(BLANK), ([, name]) => name);

export const fill = (text, values) => text.replace(BLANK, (_, name) => values[name] || "____");
