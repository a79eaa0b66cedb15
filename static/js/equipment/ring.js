// A channel ring: out from the post along the top, and back along the bottom.

import { withQuery } from "../core/api.js";
import { h, showList, svg } from "../core/dom.js";
import { t } from "../core/i18n.js";
import { CONDITIONS, jointWords } from "./words.js";

const BOX = { width: 150, height: 56 };
const STEP = 210;
const ROWS = [34, 154];
const LONGEST_NAME = 13;
export const SIDES = { low: t("Low side"), high: t("High side") };

const nameOf = (stop) => stop.name ?? t("Central post");
const spansOf = (ring) => ring.map((from, n) => ({ from, to: ring[(n + 1) % ring.length], n }));
const endsOf = ({ from, to }) => ({ one: nameOf(from), other: nameOf(to) });

export function showBreaks(list, links) {
  const spans = links.flatMap((link) => link.rings.flatMap(spansOf));
  const breaks = spans.filter(({ from }) => from.onward === "failed").map(endsOf);
  showList(list, breaks, (ends) => h("li", {}, t("✕ Ring break: {one} — {other}", ends)));
}

export function drawRing(ring) {
  const columns = Math.ceil((ring.length - 1) / 2);
  const places = ring.map((_, n) => {
    if (n === 0) return { x: BOX.width / 2 + 2, y: (ROWS[0] + ROWS[1]) / 2 };
    const back = n > columns;
    const column = back ? 2 * columns + 1 - n : n;
    return { x: BOX.width / 2 + column * STEP, y: ROWS[Number(back)], back };
  });
  const [width, height] = [columns * STEP + BOX.width + 60, ROWS[0] + ROWS[1]];
  return svg(
    "svg.ring",
    { viewBox: `0 0 ${width} ${height}`, width, height, role: "group", "aria-label": t("Channel ring") },
    spansOf(ring).map((span) => drawSpan(span, places[span.n], places[(span.n + 1) % ring.length])),
    ring.map((stop, n) => drawStop(stop, places[n])),
  );
}

function wayOf({ from, to }, a, b) {
  const beside = (station) => ({ x: station.x - STEP / 2, y: station.y });
  if (!from.station) return [`V${b.y} H${b.x}`, beside(b)];
  if (!to.station && a.back) return [`H${b.x} V${b.y}`, beside(a)];
  if (a.y === b.y) return [`H${b.x}`, { x: (a.x + b.x) / 2, y: a.y }];
  const turn = { x: a.x + STEP / 2, y: (ROWS[0] + ROWS[1]) / 2 };
  return [`H${turn.x} V${ROWS[1]} H${b.x} V${b.y}`, turn];
}

function drawSpan(span, a, b) {
  const condition = span.from.onward ?? "unknown";
  const [sign, words] = CONDITIONS[condition];
  const [way, mark] = wayOf(span, a, b);
  const { one, other } = endsOf(span);
  return svg(
    "g.span",
    { "data-span": `${span.from.station ?? ""}:${span.to.station ?? ""}`, "data-condition": condition },
    svg("title", {}, `${one} — ${other}: ${words}`),
    svg("path", { d: `M${a.x} ${a.y} ${way}` }),
    condition !== "good" && [svg("circle", { cx: mark.x, cy: mark.y, r: 13 }), svg("text", mark, sign)],
  );
}

function drawStop(stop, { x, y, back }) {
  const name = nameOf(stop);
  const href = stop.sides && withQuery("/maintainer/equipment", { station: stop.station });
  const squeezed = name.length > LONGEST_NAME && { textLength: BOX.width - 14, lengthAdjust: "spacingAndGlyphs" };
  return svg(
    href ? "a.stop" : "g.stop",
    { href, transform: `translate(${x} ${y})`, "data-stop": stop.station ?? "" },
    svg("rect", { x: -BOX.width / 2, y: -BOX.height / 2, ...BOX, rx: 4 }),
    svg("text.name", { y: stop.sides ? -11 : 0, ...squeezed }, name),
    Object.entries(stop.sides ?? {}).map(([side, { joints }]) => {
      const outward = (side === "high") === Boolean(back) ? -1 : 1;
      return Object.entries(joints).map(([joint, condition], n) =>
        drawJoint(`${SIDES[side]}, ${t(joint)}`, condition, outward * (BOX.width / 2 - 15 - n * 21)),
      );
    }),
  );
}

function drawJoint(name, condition, x) {
  const [sign] = CONDITIONS[condition];
  return svg(
    "g.joint",
    { "data-condition": condition },
    svg("title", {}, `${name}: ${jointWords(condition)}`),
    svg("rect", { x: x - 9, y: 4, width: 18, height: 18, rx: 2 }),
    svg("text", { x, y: 13 }, sign),
  );
}
