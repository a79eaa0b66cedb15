// How the pair stands, as this page's server sees it. Event: `change`.

import { getLive } from "./api.js";
import { config } from "./config.js";
import { Emitter } from "./emitter.js";
import { live } from "./live.js";
import { commands } from "./parts.js";

const READ_MS = 2500;

class Pair extends Emitter {
  /** `{node, part, database}`, or null while the server is not heard. */
  own = null;
  /** `[{node, url, part}]`, or null while they are not known. */
  peers = null;
  #readAt = -Infinity;
  #reads = 0;

  constructor() {
    super();
    if (!config.pair) return;
    live.on("offline", () => {
      this.own = this.peers = null;
      this.emit("change");
    });
    live.on("heartbeat", ({ node, part, database }) => {
      if (part !== this.own?.part) this.peers = null;
      this.own = { node, part, database };
      this.emit("change");
      if (!this.peers || this.stopped || performance.now() - this.#readAt > READ_MS) this.#read();
    });
  }

  /** Whether it is known that no command can be sent through this server. */
  get stopped() {
    if (this.own?.part === "lapsed") return true;
    return this.own?.part === "standby" && this.peers !== null && !this.peers.some(commands);
  }

  async #read() {
    this.#readAt = performance.now();
    const read = ++this.#reads;
    const answer = await getLive("/servers").catch(() => null);
    if (read !== this.#reads || !this.own) return;
    this.peers = answer?.items.slice(1) ?? null;
    this.emit("change");
  }
}

export const pair = new Pair();
