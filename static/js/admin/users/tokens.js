// API tokens.

import { act, path } from "../../core/api.js";
import { field } from "../../core/dialog.js";
import { h } from "../../core/dom.js";
import { t } from "../../core/i18n.js";
import { fromLocalInput } from "../../core/time.js";
import { Listing, action, change, row, showOnce, when } from "./listing.js";

/** One user's, or with no `user` everybody's. */
export const listTokens = (user) => new Listing("tokens", (each) => draw(each, !user), { user });

function draw(token, withOwner) {
  const lapsed = token.expired && h("span.chip.warning", {}, t("no longer valid"));
  return row(
    { "data-user": token.username, "data-inactive": token.expired },
    ...(withOwner ? [token.username] : []),
    token.name,
    when(token.made_at),
    [when(token.expires_at, t("no time limit")), lapsed],
    when(token.used_at, t("never used")),
    action(t("Revoke the token"), token.name, () => revoke(token)),
  );
}

export async function makeToken() {
  const lastDay = h("input", { name: "day", type: "date", max: "2199-01-01" });
  const endOf = (day) => new Date(fromLocalInput(`${day}T23:59:59`)).toISOString();
  const made = await change({
    title: t("New token"),
    content: [
      h("p", {}, t("A script that has the token acts in your name, with your rights.")),
      field(t("Token's name"), h("input", { name: "name", required: true, maxlength: 64, pattern: ".*\\S.*" })),
      field(t("Its last day; empty for no time limit"), lastDay),
    ],
    confirm: t("Make the token"),
    send: ({ name, day }) => act("POST", "/tokens", { name, expires_at: day ? endOf(day) : null }),
  });
  if (!made) return;
  const advice = t("A script sends it in the header “Authorization: Bearer …”.");
  showOnce(t("The token '{name}'", made), made.token, advice);
}

function revoke({ id, name, username }) {
  return change({
    title: t("Revoke the token '{name}' of {user}?", { name, user: username }),
    content: h("p", {}, t("Scripts that use it are refused from then on.")),
    confirm: t("Revoke the token"),
    danger: true,
    send: () => act("DELETE", path`/tokens/${id}`),
  });
}
