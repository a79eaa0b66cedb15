// The servers of a pair: switching them, and declaring one sole.

import { act } from "../core/api.js";
import { config, hasRole } from "../core/config.js";
import { ask, field } from "../core/dialog.js";
import { byId, h, showList } from "../core/dom.js";
import { t } from "../core/i18n.js";
import { commands, partWords } from "../core/parts.js";
import { poll } from "../core/poll.js";
import { NONE, chip } from "./words.js";

const CONDITIONS = { lapsed: "failed", sole: "degraded", null: "failed" };
let servers = [];

const standby = () => servers.find(({ part }) => part === "standby");

function drawServer({ node, url, part, zone, database, own }) {
  const reach = database ? chip("good", t("within reach")) : chip("failed", t("out of reach"));
  const cells = [
    chip(CONDITIONS[part] ?? "good", partWords(part)),
    database === null ? NONE : reach,
    zone || NONE,
    url ? h("code", {}, url) : NONE,
  ];
  const name = h("th", { scope: "row" }, node, own && h("span.muted", {}, ` (${t("this server")})`));
  return h("tr", { "data-node": node }, name, cells.map((content) => h("td", {}, content)));
}

const refresh = poll("/servers", (answer) => {
  servers = answer?.items ?? [];
  showList(byId("servers"), servers.map((server, n) => ({ ...server, own: n === 0 })), drawServer);
  byId("nothing").hidden = Boolean(answer);
  if (!config.pair) return;
  const maySwitch = standby() && servers.some(({ part }) => part === "active");
  const mayBeSole = servers[0]?.database === false && !servers.some(commands);
  byId("switch").disabled = !(maySwitch && hasRole("maintainer"));
  byId("sole").disabled = !(mayBeSole && hasRole("maintainer", "supervisor", "admin"));
});

function askToSwitch() {
  const { node } = standby();
  return ask({
    title: t("Make {node} the active server?", { node }),
    content: h("p", {}, t("Commands stop for a moment. One that is under way ends as unknown, and is not sent again. Warn the dispatchers first.")),
    confirm: t("Switch servers"),
    send: () => act("POST", "/servers/switch", { to: node }),
  });
}

function askToBeSole() {
  const [{ node }, ...others] = servers;
  const other = others.map((each) => each.node).join(", ") || NONE;
  const word = h("input", { type: "checkbox", name: "off", required: true });
  return ask({
    title: t("Declare {node} the sole server?", { node }),
    content: [
      h("p", {}, h("b", {}, t("If the other server is still running, both may send commands to the same stations."))),
      h("p", {}, t("That it does not answer proves nothing: the network may be cut. Go and see. Your name goes into the journal.")),
      field(word, t("I have made sure that the other server ({other}) is switched off and will stay off.", { other })),
    ],
    confirm: t("Declare sole"),
    danger: true,
    send: ({ off }) => act("POST", "/servers/sole", { other_is_off: Boolean(off) }),
  });
}

byId("switch")?.addEventListener("click", () => askToSwitch().then(() => refresh()));
byId("sole")?.addEventListener("click", () => askToBeSole().then(() => refresh()));
