// The train graph's page.

import { hasRole } from "../core/config.js";
import { byId } from "../core/dom.js";
import { t } from "../core/i18n.js";
import { live } from "../core/live.js";
import { fromLocalInput, fullTime, toLocalInput } from "../core/time.js";
import { toast } from "../core/toast.js";
import { addAdvice } from "./advice.js";
import { rows } from "./axis.js";
import { plot, redraw, repaint, revealPoint } from "./chart.js";
import { choice } from "./choice.js";
import { showDetails } from "./details.js";
import { feed } from "./feed.js";
import { forecast } from "./forecast.js";
import { ZOOM_STEP, listenForGestures } from "./gestures.js";
import { offerPrinting } from "./print.js";
import { view } from "./view.js";
import { DAY, HOUR } from "./zone.js";

const CLOCK_MS = 1000;
const on = (id, type, listener) => byId(id).addEventListener(type, listener);
const layers = [...document.querySelectorAll("#layers button")];
const withTracks = rows.filter((row) => row.tracks.size).map((row) => row.station);
const allOpened = () => withTracks.every((station) => view.opened.has(station));

function showView() {
  byId("now").ariaPressed = view.from === null;
  byId("tracks").ariaPressed = view.opened.size > 0 && allOpened();
  for (const button of layers) button.ariaPressed = !view.hidden.has(button.value);
  if (document.activeElement !== byId("from")) byId("from").value = toLocalInput(view.start * 1000).slice(0, 16);
  byId("hours").value = view.span / HOUR;
  if (!byId("hours").value) byId("hours").selectedIndex = 0;
}

function showState() {
  byId("not-live").hidden = feed.current;
  byId("not-live").textContent = feed.readAt
    ? t("The graph is not live. It shows what was known at {time}.", { time: fullTime(feed.readAt * 1000) })
    : t("The graph could not be read. Trying again…");
}

/** The picture moves on whenever the present has moved by a pixel. */
function tick() {
  if (!live.online) return;
  const now = live.now() / 1000;
  if (Math.abs(now - view.present) * plot.clientWidth < view.span) return;
  view.change({ present: now });
  repaint();
}

/** Looks in what is at hand, and then through the day around it. */
async function find(number) {
  const { from, span } = view;
  if (!choice.find(number)) {
    view.change({ from: view.start + span / 2 - DAY / 2, span: DAY });
    await feed.settled();
    view.change({ from, span });
    if (!choice.find(number)) return toast(t("There is no train {number} within half a day of this view.", { number }));
  }
  const { points } = choice.thread;
  revealPoint(points.findLast((point) => point.time <= view.start + view.span) ?? points[0]);
}

on("now", "click", () => view.change({ from: null }));
on("zoom-in", "click", () => view.zoom(1 / ZOOM_STEP));
on("zoom-out", "click", () => view.zoom(ZOOM_STEP));
on("hours", "change", ({ target }) => view.zoom((target.value * HOUR) / view.span));
on("from", "change", ({ target }) => target.value && target.checkValidity() && view.change({ from: fromLocalInput(target.value) / 1000 }));
on("tracks", "click", () => view.change({ opened: new Set(allOpened() ? [] : withTracks) }));
on("find", "submit", (event) => {
  event.preventDefault();
  find(event.target.elements.train.value.trim());
});
for (const button of layers) button.addEventListener("click", () => view.toggle("hidden", button.value));
view.on("change", showView);
feed.on("change", showState);
live.on("online", repaint);
setInterval(tick, CLOCK_MS);

showView();
showDetails();
offerPrinting();
redraw();
let editor = null;
listenForGestures((hit) => editor?.grab(hit));
if (hasRole("admin")) {
  editor = await import("./editor.js");
  editor.offerEditing();
}
await feed.settled();
addAdvice(byId("advice"));
forecast.start();
if (view.train) find(view.train);
