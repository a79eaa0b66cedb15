// The project's clock along the time axis. Times on the graph are Unix seconds.

import { dayOf, toLocalInput } from "../core/time.js";

export const [MINUTE, HOUR, DAY] = [60, 3600, 86_400];
// Every zone's offset, and every change of it, falls on a quarter of an hour.
const QUARTER = 15 * MINUTE;
const MOST_KEPT = 2000;
const offsets = new Map();

function offsetAt(time) {
  const quarter = Math.floor(time / QUARTER) * QUARTER;
  if (!offsets.has(quarter)) {
    if (offsets.size > MOST_KEPT) offsets.clear();
    offsets.set(quarter, Date.parse(`${toLocalInput(quarter * 1000)}Z`) / 1000 - quarter);
  }
  return offsets.get(quarter);
}

const two = (number) => String(Math.floor(number)).padStart(2, "0");
const onTheClock = (time) => (time + offsetAt(time)) % DAY;

export const iso = (time) => new Date(Math.round(time) * 1000).toISOString().replace(".000", "");
export const minuteDigit = (time) => String(Math.floor(onTheClock(time) / MINUTE) % 10);
/** Seconds from midnight as a timetable writes them: 07:05, 25:10:30. */
export function clockText(seconds) {
  const rest = seconds % MINUTE ? `:${two(seconds % MINUTE)}` : "";
  return `${two(seconds / HOUR)}:${two((seconds % HOUR) / MINUTE)}${rest}`;
}
export const shortTime = (time) => clockText(onTheClock(Math.floor(time / MINUTE) * MINUTE));

/** Every tenth minute: `{time, kind, hour, note}`. A note names a new day or a new offset. */
export function ticks(start, end) {
  const step = 5 * MINUTE;
  const found = [];
  for (let time = Math.ceil(start / step) * step; time <= end; time += step) {
    const local = onTheClock(time);
    if (local % (10 * MINUTE)) continue;
    const kind = local % HOUR === 0 ? "hour" : local % (HOUR / 2) === 0 ? "half" : "ten";
    const [offset, before] = [offsetAt(time), offsetAt(time - 1)];
    const notes = [];
    if (Math.floor((time + offset) / DAY) > Math.floor((time - 1 + before) / DAY)) {
      notes.push(dayOf(time * 1000));
    }
    if (offset !== before) notes.push(`UTC${offset < 0 ? "−" : "+"}${clockText(Math.abs(offset))}`);
    found.push({ time, kind, hour: Math.floor(local / HOUR), note: notes.join(" ") });
  }
  return found;
}
