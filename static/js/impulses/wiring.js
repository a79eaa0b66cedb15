// A station's tables in one project version, and what a source says of an impulse.

import { get, path } from "../core/api.js";
import { t } from "../core/i18n.js";

const KEPT = 4;
const kept = new Map();

export const VALUE_WORDS = { on: t("present"), off: t("absent"), unknown: t("not known") };
export const ARRAY_WORDS = { main: t("main TS"), extra: t("extra TS") };

/**
 * `{version, blocks, objects, impulses}`. `impulses` maps a name to its input, with `flashes`,
 * `object`, and a `title` that says what it means. With no version it is today's.
 */
export function wiringOf(station, version) {
  const key = JSON.stringify([station, version]);
  if (!kept.has(key)) {
    if (kept.size >= KEPT) kept.delete(kept.keys().next().value);
    kept.set(key, get(path`/stations/${station}/wiring`, { version }).then(indexed));
    kept.get(key).catch(() => kept.delete(key));
  }
  return kept.get(key);
}

function indexed(wiring) {
  const impulses = new Map();
  for (const input of wiring.blocks.flatMap((block) => block.inputs)) {
    for (const name of [input.name, input.flashing].filter(Boolean)) {
      impulses.set(name, { ...input, name, flashes: name === input.flashing, title: "" });
    }
  }
  for (const [object, { title, roles }] of Object.entries(wiring.objects)) {
    for (const { meaning, expression, impulses: names } of roles) {
      const said = expression || !meaning || title.includes(meaning) ? title : `${title}: ${meaning}`;
      for (const impulse of names.map((name) => impulses.get(name))) {
        if (!impulse.object) Object.assign(impulse, { object, title: said });
      }
    }
  }
  return { ...wiring, impulses };
}

/** "on", "off" or "unknown". `source` is `live` or a playback. */
export function valueOf(source, station, name) {
  const picture = source.station(station);
  if (!picture?.fresh || picture.unknown.has(name)) return "unknown";
  return picture.impulses.has(name) ? "on" : "off";
}

/** Where the wire is, in words. */
export function placeOf({ array, bit, block, terminal, flashes, inverted }) {
  const parts = [
    block && t("block {block}", { block }),
    terminal && t("terminal {terminal}", { terminal }),
    ARRAY_WORDS[array],
    t("bit {bit}", { bit }),
    flashes && t("when flashing"),
    inverted && t("inverted input"),
  ];
  return parts.filter(Boolean).join(", ");
}
