// Times are shown in the project's zone, whatever the browser's own is.

import { config } from "./config.js";

export const HOUR_MS = 3_600_000;
export const DAY_MS = 86_400_000;

const locale = document.documentElement.lang === "ru" ? "ru-RU" : "en-GB";
// A formatter is slow to make, and most pages use only one.
const format = (parts, language = locale) => {
  let formatter;
  return (time) => {
    formatter ??= new Intl.DateTimeFormat(language, { timeZone: config.timezone, ...parts });
    return formatter.format(new Date(time));
  };
};
const CLOCK = { hour: "2-digit", minute: "2-digit", second: "2-digit", hourCycle: "h23" };
const DAY = { day: "2-digit", month: "2-digit", year: "numeric" };

/** Each takes an ISO time or milliseconds. */
export const clockTime = format(CLOCK);
export const preciseTime = format({ ...CLOCK, fractionalSecondDigits: 3 });
export const dayOf = format(DAY);
export const fullTime = (time) => `${dayOf(time)} ${clockTime(time)}`;

/** For the API, which takes UTC. */
export const iso = (time) => new Date(time).toISOString();

// Swedish dates are written the ISO way.
const isoLike = format({ ...DAY, ...CLOCK }, "sv-SE");

/** For the value of an `<input type="datetime-local">`. */
export const toLocalInput = (time) => isoLike(time).replace(" ", "T");

/** Milliseconds from such a value. An hour that a clock change repeats is read as its first. */
export function fromLocalInput(value) {
  const naive = Date.parse(`${value}Z`);
  const offsetAt = (time) => Date.parse(`${toLocalInput(time)}Z`) - Math.floor(time / 1000) * 1000;
  const [before, after] = [naive - DAY_MS, naive + DAY_MS].map((near) => naive - offsetAt(near));
  const fits = (time) => time + offsetAt(time) === naive;
  return !fits(before) && fits(after) ? after : before;
}
