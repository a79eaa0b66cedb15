// The tools. `stroke` takes two spots; `place` takes one, and the side of the track: -1 above, 1 below.

import { t } from "../../core/i18n.js";
import {
  drawTrack,
  placeCrossing,
  placeJoint,
  placePoint,
  placeSignal,
  strokeLine,
} from "./model/edits.js";
import { add, drawnObjects, firstFree } from "./model/plan.js";
import { FIXTURE_KINDS, ITEM_TYPES, NODE_KINDS } from "./words.js";

const signalTool = (key, title, shunt) => ({
  key,
  title,
  hint: t(
    "Click just below a track for trains that run to the right, just above for those to the left.",
  ),
  place: (plan, at, side) => placeSignal(plan, at, side, shunt),
  ghost: (at, side) => ({ type: "signal", at, way: side, name: "" }),
});

export const TOOLS = {
  select: {
    key: "V",
    title: t("Select and move"),
    hint: t(
      "Drag an element to move it, or the ground to pan. Shift adds to the selection or drags a frame. Arrows move, [ and ] step through the elements.",
    ),
  },
  track: {
    key: "T",
    title: t("Draw track"),
    hint: t(
      "Click the start and the end, or drag. Meeting a track makes a point; from a track back to itself makes a loop. Arrows and Enter work too.",
    ),
    stroke: drawTrack,
    ghost: (plan, a, b) => ({ type: "track", line: strokeLine(plan, a, b), plus: [] }),
  },
  point: {
    key: "P",
    title: NODE_KINDS.point,
    hint: t("Click just beside a track, on the side of the branch."),
    place: placePoint,
  },
  diamond: {
    key: "X",
    title: NODE_KINDS.diamond,
    hint: t("Click where two tracks cross. Its properties can make it a double slip."),
    place: placeCrossing,
  },
  signal: signalTool("S", ITEM_TYPES.signal, false),
  shunt: signalTool("M", t("Shunting signal"), true),
  joint: {
    key: "J",
    title: NODE_KINDS.joint,
    hint: t("Click a track to cut its section in two."),
    place: placeJoint,
  },
  fixture: {
    key: "C",
    title: FIXTURE_KINDS.crossing,
    hint: t("Click to place it. Its properties can make it another trackside object."),
    place: (plan, at) =>
      add(plan, "fixture", { at, object: firstFree(drawnObjects(plan), (n) => `crossing:${n}`) }),
  },
  platform: {
    key: "B",
    title: ITEM_TYPES.platform,
    hint: t("Click two opposite corners, or drag."),
    stroke: (plan, from, to) => add(plan, "platform", { from, to }),
    ghost: (plan, from, to) => ({ type: "platform", from, to }),
  },
  label: {
    key: "L",
    title: ITEM_TYPES.label,
    hint: t("Click to place it, then type its text."),
    place: (plan, at) => add(plan, "label", { at, text: ITEM_TYPES.label }),
  },
};
