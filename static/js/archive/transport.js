// The player's controls. They start the playback at the URL's `at`, and keep the moment there.

import { h } from "../core/dom.js";
import { t } from "../core/i18n.js";
import { capOf } from "../core/keys.js";
import { dayOf, fromLocalInput, preciseTime, toLocalInput } from "../core/time.js";
import { reported, toast } from "../core/toast.js";
import { keepInAddress, openFromAddress } from "./address.js";
import { SPEEDS } from "./playback.js";
import { Timeline } from "./timeline.js";

/** Gives the timeline, for whoever wants its marks. */
export function addTransport(container, playback, stations) {
  const timeline = new Timeline(playback, stations);
  const controls = [moment(playback), buttons(playback), speeds(playback), goTo(playback)];
  container.classList.add("transport");
  container.append(h("div.toolbar", {}, controls, timeline.zoomer), timeline.element);
  document.getElementById("clock").dataset.label = t("time now");
  playback.on("problem", (error) => toast(error.message, "danger"));
  keepInAddress(playback);
  openFromAddress(playback);
  return timeline;
}

function moment(playback) {
  const [day, clock] = [h("span"), h("b", {}, "--:--:--")];
  const time = h("time.moment", { id: "moment" }, day, " ", clock);
  playback.on("time", () => {
    time.dateTime = new Date(playback.at).toISOString();
    day.textContent = dayOf(playback.at);
    clock.textContent = preciseTime(playback.at);
  });
  return [h("strong.archive-stamp", {}, t("Archive")), time];
}

function button(name, key, label, sign, onclick) {
  const named = { "aria-label": label, title: `${label} (${capOf(key)})` };
  return h("button", { type: "button", name, "data-key": key, ...named, onclick }, sign);
}

function buttons(playback) {
  const step = async (way, nothing) => {
    if ((await reported(playback.step(way))) === false) toast(nothing);
  };
  const back = () => step("previous", t("The archive has no earlier change."));
  const forward = () => step("next", t("The archive has no later change."));
  const toggle = () => playback.play(!playback.playing);
  const play = button("play", "Space", t("Play or pause"), "▶", toggle);
  playback.on("time", () => {
    if (play.ariaPressed === String(playback.playing)) return;
    play.ariaPressed = playback.playing;
    play.textContent = playback.playing ? "❚❚" : "▶";
  });
  return h(
    "span.joined",
    {},
    button("previous", "J", t("Previous change"), "❙◀", back),
    play,
    button("next", "L", t("Next change"), "▶❙", forward),
  );
}

function speeds(playback) {
  const set = (speed) => speed && playback.play(playback.playing, speed);
  const shift = (by) => () => set(SPEEDS[SPEEDS.indexOf(playback.speed) + by]);
  const { lang } = document.documentElement;
  const select = h(
    "select",
    { name: "speed", "aria-label": t("Playback speed"), onchange: () => set(Number(select.value)) },
    SPEEDS.map((value) => h("option", { value }, `${value.toLocaleString(lang)}×`)),
  );
  playback.on("time", () => {
    if (Number(select.value) !== playback.speed) select.value = playback.speed;
  });
  return h(
    "span.joined",
    {},
    button("slower", "S", t("Play slower"), "«", shift(-1)),
    select,
    button("faster", "F", t("Play faster"), "»", shift(1)),
  );
}

function goTo(playback) {
  const input = h("input", {
    type: "datetime-local",
    name: "at",
    step: 1,
    min: "1971-01-02T00:00",
    max: "2199-12-30T00:00",
    required: true,
    "data-key": "G",
    "aria-label": t("Go to a time"),
  });
  const onsubmit = (event) => {
    event.preventDefault();
    const typed = fromLocalInput(input.value);
    document.activeElement.blur();
    playback.play(false);
    playback.seek(typed);
  };
  const form = h("form.joined", { onsubmit }, input, h("button", {}, t("Go there")));
  playback.on("time", () => {
    if (!form.contains(document.activeElement)) input.value = toLocalInput(playback.at);
  });
  return form;
}
