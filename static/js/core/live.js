// The page's one socket. Whatever has not been heard lately is unknown, here as on the server.
//
// Events: each frame by its type (`snapshot`, `change`, `trains`, `heartbeat`, `desk`), `online`, `offline`.

import { config } from "./config.js";
import { Pictures } from "./pictures.js";
import { checkSession } from "./session.js";

const SILENCE_MS = 2700; // With the watch's own step, within the 3 s allowed.
const WATCH_MS = 200;
const BACK_OFF_MS = [250, 500, 1000, 2000, 3000];

class Live extends Pictures {
  /** The `at` of the last frame. */
  seenAt = null;
  #socket = null;
  #online = false;
  #failures = 0;
  #heard;
  #leastDelay;

  constructor() {
    super();
    setInterval(() => this.#watch(), WATCH_MS);
    for (const type of ["visibilitychange", "resume"]) {
      document.addEventListener(type, () => this.#watch());
    }
    // A page put away for the Back button must not return with its old picture.
    addEventListener("pagehide", () => this.#drop());
    this.#connect();
  }

  /** Looks at the clock itself: on waking from sleep, a click can come before any timer. */
  get online() {
    this.#watch();
    return this.#online;
  }

  /** The server's time, in milliseconds. Only of use while online. */
  now() {
    return Date.now() - this.#leastDelay;
  }

  async #connect() {
    if (!(await checkSession())) return this.#retry();
    const url = new URL("/api/v1/live", location.href.replace(/^http/, "ws"));
    url.searchParams.set("stations", config.follow.join(","));
    const socket = (this.#socket = new WebSocket(url));
    this.#leastDelay = Infinity;
    this.#noteHeard();
    socket.onmessage = ({ data }) => this.#receive(JSON.parse(data));
    socket.onclose = () => this.#drop();
  }

  #receive(frame) {
    this.#watch();
    if (!this.#socket) return;
    if (frame.at && !this.#timely(frame.at)) return this.#drop();
    if (frame.version !== undefined && frame.version !== config.version && !config.edits) {
      this.#drop();
      return location.reload();
    }
    if (frame.at) {
      this.seenAt = frame.at;
      this.#noteHeard();
      if (!this.#online) this.#setOnline(true);
    }
    this.keep(frame);
    this.emit(frame.type, frame);
  }

  // The two clocks need not agree: a frame is late when it took much longer than the quickest did.
  #timely(at) {
    const delay = Date.now() - Date.parse(at);
    this.#leastDelay = Math.min(this.#leastDelay, delay);
    return delay - this.#leastDelay < SILENCE_MS;
  }

  #noteHeard() {
    this.#heard = { wall: Date.now(), steady: performance.now() };
  }

  // The steady clock can stand still while the machine sleeps, and the wall clock can be set back.
  #watch() {
    if (!this.#socket) return;
    const { wall, steady } = this.#heard;
    if (Math.max(Date.now() - wall, performance.now() - steady) > SILENCE_MS) this.#drop();
  }

  #drop() {
    const socket = this.#socket;
    if (!socket) return;
    this.#socket = socket.onmessage = socket.onclose = null;
    socket.close();
    this.forget();
    this.#retry();
  }

  #retry() {
    this.#setOnline(false);
    const wait = BACK_OFF_MS[Math.min(this.#failures++, BACK_OFF_MS.length - 1)];
    setTimeout(() => this.#connect(), wait * (0.75 + Math.random() / 2));
  }

  #setOnline(online) {
    this.#online = online;
    if (online) this.#failures = 0;
    document.body.toggleAttribute("data-offline", !online);
    this.emit(online ? "online" : "offline");
  }
}

export const live = new Live();
