// On a pair: the server's name and part in the top line, and why commands are stopped.

import { byId } from "./dom.js";
import { t } from "./i18n.js";
import { pair } from "./pair.js";
import { commands, partWords } from "./parts.js";

/** Marks that are shown only while something is wrong. */
function warn(part, wrong) {
  byId("health").querySelector(`[data-part="${part}"]`).hidden = !wrong;
}

function show() {
  const { own, peers, stopped } = pair;
  const server = byId("health").querySelector('[data-part="server"]');
  const words = own ? `${own.node}: ${partWords(own.part)}` : t("Server");
  if (server.textContent !== words) server.firstElementChild.textContent = words;
  if (own) {
    server.dataset.health = stopped ? "down" : "up";
    server.title = (peers ?? []).map(({ node, part }) => `${node}: ${partWords(part)}`).join("\n");
  }
  warn("standby", own && commands(own) && peers && !peers.some(({ part }) => part === "standby"));
  warn("database", own?.database === false);
  byId("lapsed").hidden = own?.part !== "lapsed";
  byId("leaderless").hidden = !stopped || own.part === "lapsed";
}

export const showPairHealth = () => pair.on("change", show);
