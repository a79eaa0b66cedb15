import { t } from "../../core/i18n.js";

export const REFUSALS = {
  crowded: t("No more than four tracks can meet at one spot."),
  signal_there: t("A signal already stands there."),
  no_length: t("A track needs two different spots."),
  overlaps: t("The new track would lie along an existing one."),
  off_track: t("Place it on plain track, clear of points and ends."),
  no_crossing: t("Click where two tracks cross."),
  name_taken: t("That name is already used on this plan."),
};

export const NODE_KINDS = {
  joint: t("Insulated joint"),
  point: t("Turnout"),
  diamond: t("Diamond crossing"),
  double_slip: t("Double slip"),
  buffer: t("Buffer stop"),
  boundary: t("Way to the line"),
};

export const ITEM_TYPES = {
  track: t("Piece of track"),
  signal: t("Train signal"),
  fixture: t("Trackside object"),
  platform: t("Platform"),
  label: t("Caption"),
  route: t("Stored route"),
  object: t("Object bound by hand"),
  stray: t("Entry at a missing node"),
};

export const DETECTOR_KINDS = {
  section: t("Station section"),
  approach: t("Approach section"),
  line: t("Open line"),
};

export const FIXTURE_KINDS = {
  crossing: t("Level crossing"),
  footpath: t("Foot crossing"),
  detector: t("Derailment detector"),
  lamp: t("Indicator lamp"),
};

export const OBJECT_KINDS = {
  ...DETECTOR_KINDS,
  ...FIXTURE_KINDS,
  point: NODE_KINDS.point,
  signal: t("Colour-light signal"),
};
