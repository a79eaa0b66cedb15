// The archive on the track plan.

import { config, stationName } from "../core/config.js";
import { byId } from "../core/dom.js";
import { t } from "../core/i18n.js";
import { addInspector } from "../impulses/inspector.js";
import { Drawings } from "../plan/drawings.js";
import { showPlates } from "../plan/plates.js";
import { openPastCard } from "../plan/train-card.js";
import { reopen, withMoment } from "./address.js";
import { showNearby } from "./nearby.js";
import { offerPlaces } from "./places.js";
import { Playback } from "./playback.js";
import { offerReport } from "./report.js";
import { addTransport } from "./transport.js";

const REDRAW_MS = 250; // A drag that only passes through another version redraws nothing.

const { replayed: stations, drawnVersion } = config;
const root = byId("drawings");
const playback = new Playback(stations);
const drawings = new Drawings(root);
const drawnOtherwise = () => (playback.version ?? drawnVersion) !== drawnVersion;
let redrawing = null;

// States go only on the drawing of their own version. A gap's snapshot may be of any version.
playback.on("snapshot", ({ station, fresh, objects }) => {
  if (drawnOtherwise()) {
    drawings.forget();
    clearTimeout(redrawing);
    redrawing = setTimeout(() => drawnOtherwise() && reopen(playback), playback.playing ? 0 : REDRAW_MS);
  } else if (fresh) drawings.apply(station, objects);
  else drawings.forget(station);
  sayGaps();
});
playback.on("change", ({ station, objects }) => drawnOtherwise() || drawings.apply(station, objects));
playback.on("offline", () => {
  drawings.forget();
  say(t("This moment could not be read, so the state is unknown."));
});

function sayGaps() {
  const silent = stations.filter((station) => !playback.station(station)?.fresh).map(stationName);
  const text = t("Nothing was recorded at this moment, so the state is unknown: {stations}", {
    stations: silent.length === stations.length && silent.length > 1 ? t("Whole section") : silent.join(", "),
  });
  say(silent.length ? text : "");
}

function say(text) {
  byId("gap").hidden = !text;
  if (byId("gap").textContent !== text) byId("gap").textContent = text;
}

showNearby(byId("nearby"), playback, addTransport(byId("transport"), playback, stations));
showPlates(root, playback, stations, (train) => openPastCard(train, playback.at));
offerReport(byId("report"), playback, stations);
addInspector(root, playback, { version: drawnVersion });
offerPlaces(root, (url) => withMoment(url, playback));
