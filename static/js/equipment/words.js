// How conditions, ages and figures read on the equipment pages.

import { h } from "../core/dom.js";
import { t } from "../core/i18n.js";

export const NONE = "—";
/** A sign, so that colour is never the only cue; a word; a chip's tone. */
export const CONDITIONS = {
  good: ["✓", t("in order"), "good"],
  degraded: ["!", t("partly working"), "warning"],
  failed: ["✕", t("out of order"), "danger"],
  off: ["–", t("not in use"), "plain"],
  unknown: ["?", t("no data"), "plain"],
};
const LINK_STATES = { up: "good", degraded: "degraded", down: "failed" };
const STREAMS = { main: t("main stream"), reserve: t("reserve stream") };
const SHORT_STREAMS = { main: t("main str."), reserve: t("res. str.") };
const BYTES_A_LINE = 16;

export const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);
export const streamName = (name) => STREAMS[name] ?? t(name);

export function figure(value, digits = 0, signDisplay = "auto") {
  const format = { minimumFractionDigits: digits, maximumFractionDigits: digits, signDisplay };
  return value.toLocaleString(document.documentElement.lang, format);
}

export function age(seconds) {
  if ((seconds ?? null) === null) return t("never heard");
  if (seconds < 120) return t("{n} s", { n: figure(seconds, seconds < 10 ? 1 : 0) });
  const hours = seconds >= 7200;
  return hours ? t("{n} h", { n: figure(seconds / 3600) }) : t("{n} min", { n: figure(seconds / 60) });
}

const known = (format) => (value) => ((value ?? null) === null ? NONE : format(value));
export const rate = known((value) => figure(value, 1));
export const delay = known((value) => t("{n} ms", { n: figure(value * 1000, 0, "exceptZero") }));
export const skew = known((value) => t("{n} s", { n: figure(value, 0, "exceptZero") }));

export function chip(condition, words = CONDITIONS[condition][1]) {
  const [sign, , tone] = CONDITIONS[condition];
  return h(`span.chip.${tone}`, { "data-condition": condition }, `${sign} ${words}`);
}

export const linkChip = (state) => (state === "idle" ? chip("off", t("train not heard")) : chip(LINK_STATES[state] ?? "unknown"));

export function freshChip(fresh) {
  if (fresh === undefined) return chip("unknown");
  return fresh ? chip("good", t("TS coming in")) : chip("failed", t("no TS"));
}

/** A joint with no data through it may be sound itself: the break is often further on. */
export function jointWords(condition) {
  return { good: t("data passes"), failed: t("no data passes") }[condition] ?? CONDITIONS[condition][1];
}

export function arrival({ name, correct, age: seconds }, active) {
  const sign = !correct ? "✕" : isUsed(name, active) ? "▶" : "";
  const attributes = { "data-stream": name, "data-correct": String(correct), "data-used": sign === "▶" };
  const mark = h("i", {}, sign || "\u00a0");
  return h("span.arrival", attributes, mark, `${SHORT_STREAMS[name] ?? t(name)} `, h("b", {}, age(seconds)));
}

export function hexDump(hex) {
  const bytes = hex.toUpperCase().match(/../g) ?? [];
  const lines = [];
  for (let at = 0; at < bytes.length; at += BYTES_A_LINE) {
    const offset = at.toString(16).toUpperCase().padStart(4, "0");
    lines.push(`${offset}  ${bytes.slice(at, at + BYTES_A_LINE).join(" ")}`);
  }
  return h("pre.bytes", {}, lines.join("\n"));
}

/** A link names the set in use, and a set may have several streams: "main A", "main B". */
export function isUsed(name, active) {
  return name === active || name.startsWith(`${active} `);
}
