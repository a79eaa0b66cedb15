// The moment in the URL, so that it can be sent to a colleague and outlives a reload.

import { SPEEDS } from "./playback.js";

const WRITE_MS = 400; // Browsers limit how often a page may rewrite its address.
const DEFAULT_BACK_MS = 60_000;
const LINKS = ["player", "archive"].map((view) => `.views a[href^="/maintainer/${view}"]`);

export function openFromAddress(playback) {
  const query = new URLSearchParams(location.search);
  // An offset's `+` arrives as a space from an address that did not escape it.
  const at = Date.parse(query.get("at")?.replace(" ", "+")) || Date.now() - DEFAULT_BACK_MS;
  playback.speed = SPEEDS.find((speed) => speed === Number(query.get("speed"))) ?? 1;
  playback.seek(at).then(() => query.has("play") && playback.play());
}

/** The archive's other views, and any link with `data-moment`, lead to the same moment. */
export function keepInAddress(playback) {
  let timer = null;
  const write = () => {
    timer = null;
    const url = addressOf(playback);
    history.replaceState(history.state, "", url);
    const station = url.searchParams.get("station");
    for (const link of document.querySelectorAll(LINKS)) {
      link.search = new URLSearchParams({ ...(station && { station }), at: url.searchParams.get("at") });
    }
    for (const link of document.querySelectorAll("a[data-moment]")) {
      link.setAttribute("href", withMoment(link.getAttribute("href"), playback));
    }
  };
  playback.on("time", () => playback.at !== null && (timer ??= setTimeout(write, WRITE_MS)));
}

/** Has the server draw the page anew for the moment on show; the playback then goes on. */
export function reopen(playback) {
  const url = addressOf(playback);
  if (playback.playing) url.searchParams.set("play", 1);
  playback.play(false);
  location.replace(url);
}

export function withMoment(address, { at }) {
  const url = new URL(address, location.href);
  if (at !== null) url.searchParams.set("at", new Date(at).toISOString());
  return url;
}

function addressOf(playback) {
  const url = withMoment(location.href, playback);
  for (const name of ["play", "speed"]) url.searchParams.delete(name);
  if (playback.speed !== 1) url.searchParams.set("speed", playback.speed);
  return url;
}
