// Open sessions.

import { act, path } from "../../core/api.js";
import { config } from "../../core/config.js";
import { h } from "../../core/dom.js";
import { t } from "../../core/i18n.js";
import { Listing, action, change, row, when } from "./listing.js";

/** One user's, or with no `user` everybody's. */
export const listSessions = (user) => new Listing("sessions", (each) => draw(each, !user), { user });

function draw(session, withOwner) {
  const { username, address, current } = session;
  const here = current && h("span.chip.busy", {}, t("this browser"));
  return row(
    { "data-user": username },
    ...(withOwner ? [username] : []),
    [h("span", {}, address), here],
    when(session.opened_at),
    when(session.used_at),
    [
      !current && action(t("End the session"), `${username}, ${address}`, () => end(session)),
      withOwner && !current && action(t("End all"), username, () => endSessions(username)),
    ],
  );
}

function end({ id, username, address }) {
  return change({
    title: t("End the session of {user} at {address}?", { user: username, address }),
    content: h("p", {}, t("Its screens go to the sign-in page at once.")),
    confirm: t("End the session"),
    danger: true,
    send: () => act("DELETE", path`/sessions/${id}`),
  });
}

export function endSessions(user) {
  const own = user === config.user;
  return change({
    title: own ? t("End all your other sessions?") : t("End all sessions of {user}?", { user }),
    content: h("p", {}, t("Their screens go to the sign-in page at once. API tokens stay.")),
    confirm: t("End all"),
    danger: true,
    send: () => act("DELETE", path`/users/${user}/sessions`),
  });
}
