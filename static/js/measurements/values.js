// How a measured value, its tolerance and its age are worded.

import { t } from "../core/i18n.js";

const language = document.documentElement.lang;
const numbers = new Intl.NumberFormat(language, { maximumSignificantDigits: 6 });
const ages = new Intl.RelativeTimeFormat(language, { style: "short" });
const UNITS = Object.entries({ day: 86_400_000, hour: 3_600_000, minute: 60_000 });

export const number = (value) => numbers.format(value);
export const quantity = ({ value, unit }) => `${number(value)} ${unit}`;
export const isOutside = ({ verdict }) => verdict === "low" || verdict === "high";

export function tolerance({ min, max, unit }) {
  if (min === null) return max === null ? "—" : `≤ ${number(max)} ${unit}`;
  return max === null ? `≥ ${number(min)} ${unit}` : `${number(min)}–${number(max)} ${unit}`;
}

export function age(ms) {
  const [unit, size] = UNITS.find(([, length]) => ms >= length) ?? [];
  return unit ? ages.format(-Math.floor(ms / size), unit) : t("< 1 min ago");
}

/** A range that holds these values with room to spare, and each one's share of the way up it. */
export function scaleOf(values) {
  const given = values.filter((value) => value !== null);
  const [least, most] = given.length ? [Math.min(...given), Math.max(...given)] : [0, 1];
  const margin = (most - least || most || 1) * 0.2;
  const [low, high] = [least - margin, most + margin];
  return (value) => (value - low) / (high - low);
}
