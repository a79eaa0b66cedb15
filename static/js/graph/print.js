// The hours in view and all the stations, as vectors on one landscape page.

import { config } from "../core/config.js";
import { svg } from "../core/dom.js";
import { t } from "../core/i18n.js";
import { fullTime } from "../core/time.js";
import { layOut, rows } from "./axis.js";
import { feed } from "./feed.js";
import { makeFrame } from "./frame.js";
import { SCALE_HEIGHT, paintBands, paintGrid, paintTimes } from "./grid.js";
import { paintMarks, paintThreads } from "./paint.js";
import { SvgPen } from "./pens.js";
import { view } from "./view.js";

// Five units to the millimetre on either paper, so that A3 holds more and not larger text.
const PAPERS = { A4: [1385, 860], A3: [2000, 1290] };
const [NAMES, HEADING] = [150, 26];
const paper = document.getElementById("paper");
const printout = document.getElementById("printout");

function paintNames(pen, frame) {
  for (const row of rows) {
    pen.text(row.name.slice(0, 16), 0, frame.y(row.slot), { align: "left", bold: true, size: 11 });
    if (row.km !== null) pen.text(row.km.toFixed(1), NAMES - 4, frame.y(row.slot), { align: "right", size: 9 });
    for (const [name, slot] of frame.opened.has(row.station) ? row.tracks : []) {
      pen.text(name, NAMES - 4, frame.y(slot), { align: "right", size: 10 });
    }
  }
}

function drawPage() {
  const [paperWidth, paperHeight] = PAPERS[paper.value];
  const top = HEADING + SCALE_HEIGHT;
  const { start, span, opened } = view;
  const layout = layOut(paperHeight - top, opened, 1, 12);
  // Too many stations make the whole drawing smaller, and never a second page.
  const height = Math.max(layout.height, paperHeight - top);
  const width = (paperWidth * (height + top)) / paperHeight - NAMES;
  const frame = makeFrame({ start, span, width, height, layout, opened, now: feed.isLive ? view.present : null });
  const page = svg("svg", { viewBox: `0 0 ${width + NAMES} ${height + top}` });
  const part = (x, y, wide, high) => new SvgPen(page.appendChild(svg("svg", { x, y, width: wide, height: high })));

  const heading = part(0, 0, width + NAMES, HEADING);
  const title = view.editing ? t("Draft timetable") : t("Train graph");
  const period = [start, start + span].map((time) => fullTime(time * 1000).slice(0, -3)).join(" – ");
  heading.text(`${title} · ${config.project} · ${period}`, 0, 10, { align: "left", bold: true, size: 15 });
  const asOf = feed.readAt && t("As of {time}", { time: fullTime(feed.readAt * 1000) });
  heading.text([asOf, config.user].filter(Boolean).join(" · "), width + NAMES, 10, { align: "right", size: 11 });
  paintTimes(part(NAMES, HEADING, width, SCALE_HEIGHT), frame);
  paintNames(part(0, top, NAMES, height), frame);
  const pen = part(NAMES, top, width, height);
  paintGrid(pen, frame);
  paintBands(pen, frame, feed.bands);
  paintThreads(pen, frame, feed.threads, feed.bands);
  paintMarks(pen, frame, {});
  return page;
}

export function offerPrinting() {
  const root = document.documentElement;
  const choosePaper = () => (document.body.dataset.paper = paper.value);
  choosePaper();
  paper.addEventListener("change", choosePaper);
  document.getElementById("print").addEventListener("click", () => print());
  addEventListener("beforeprint", () => {
    const { theme } = root.dataset;
    root.dataset.theme = "light";
    printout.replaceChildren(drawPage());
    root.dataset.theme = theme;
  });
  addEventListener("afterprint", () => printout.replaceChildren());
}
