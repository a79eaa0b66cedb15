// Takes the page to the other server of the pair when its own is gone, or cannot command.
// Only the sign-in, the address and the preferences go along: no request is ever carried over.

import { config } from "./config.js";
import { byId, h, showList } from "./dom.js";
import { t } from "./i18n.js";
import { live } from "./live.js";
import { pair } from "./pair.js";
import { commands } from "./parts.js";

const LOOK_MS = 500;
const PATIENCE_MS = 1500;
/** A standby learns a little late that its peer has become active. */
const STANDBY_GRACE_MS = 4000;
/** Between two departures from one server, so that a flapping network cannot toss the page about. */
const REST_MS = 10_000;
const LEFT_AT = "left-at";

let looking = false;
let stoppedSince = null;

/** The server's /healthz, or null. A paused server takes the connection and never answers. */
async function healthOf(origin) {
  try {
    const response = await fetch(`${origin}/healthz`, { signal: AbortSignal.timeout(PATIENCE_MS) });
    return response.ok ? await response.json() : null;
  } catch {
    return null;
  }
}

async function peerThat(suits) {
  const peers = config.pair.peers.filter(({ origin }) => origin);
  const reports = await Promise.all(peers.map(({ origin }) => healthOf(origin)));
  return peers.find((_, n) => reports[n] && suits(reports[n]));
}

/** A standby serves as well as the active server, unless it has lost the database or its peer. */
function isCutOff() {
  stoppedSince = pair.stopped ? (stoppedSince ?? performance.now()) : null;
  if (pair.own?.part !== "standby") return pair.stopped;
  return !pair.own.database || (pair.stopped && performance.now() - stoppedSince > STANDBY_GRACE_MS);
}

async function betterServer() {
  if (!live.online) {
    stoppedSince = null;
    // A socket is also closed by a server that is well, when its part changes.
    const [own, peer] = await Promise.all([healthOf(""), peerThat(() => true)]);
    return own || live.online ? undefined : peer;
  }
  if (!isCutOff()) return undefined;
  const peer = await peerThat(commands);
  return isCutOff() ? peer : undefined;
}

/** The editors say so by objecting to an unload. */
function holdsUnsavedWork() {
  const fields = document.querySelectorAll("dialog[open] :is(textarea, input)");
  const typed = [...fields].some(({ value, defaultValue, type }) => type !== "checkbox" && type !== "radio" && value !== defaultValue);
  return typed || !dispatchEvent(new Event("beforeunload", { cancelable: true }));
}

function moveTo({ origin }) {
  const { lang: language, dataset } = document.documentElement;
  const next = location.pathname + location.search + location.hash;
  const values = { token: config.pair.token, next, language, theme: dataset.theme };
  const fields = Object.entries(values).map(([name, value]) => h("input", { type: "hidden", name, value }));
  sessionStorage.setItem(LEFT_AT, Date.now());
  document.body.appendChild(h("form", { method: "post", action: `${origin}/move`, hidden: true }, fields)).submit();
}

function offer(peer) {
  showList(byId("elsewhere"), peer ? [peer] : [], ({ node }) =>
    h(
      "p",
      {},
      t("Server {node} is working, but what you have not saved here would be lost on the way.", { node }),
      h("button", { type: "button", onclick: () => moveTo(peer) }, t("Go to {node}", { node })),
    ),
  );
}

async function look() {
  if (looking) return;
  looking = true;
  const peer = await betterServer();
  looking = false;
  const held = peer && holdsUnsavedWork();
  offer(held && peer);
  if (peer && !held && Math.abs(Date.now() - sessionStorage.getItem(LEFT_AT)) > REST_MS) moveTo(peer);
}

/** The content policy names the peers that were known when the page was drawn. */
function learnOfNewPeers() {
  const known = ({ url }) => config.pair.peers.some((peer) => peer.url === url);
  if (!pair.peers || pair.peers.every(known)) return;
  if (!document.querySelector("dialog[open]") && !holdsUnsavedWork()) location.reload();
}

export function moveWhenNeeded() {
  // Under another name, such as a reverse proxy's, the page stays and reconnects.
  if (config.pair?.origin !== location.origin) return;
  pair.on("change", learnOfNewPeers);
  // A hidden window's timers are slowed; its socket is not.
  pair.on("change", look);
  setInterval(look, LOOK_MS);
}
