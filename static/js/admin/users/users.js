// The table of users, and what an administrator does to them.

import { act, path } from "../../core/api.js";
import { config } from "../../core/config.js";
import { field } from "../../core/dialog.js";
import { h } from "../../core/dom.js";
import { t } from "../../core/i18n.js";
import { Listing, action, change, row, showOnce } from "./listing.js";
import { rightsFields, stationTitle } from "./rights.js";

export const listUsers = () => new Listing("users", draw);

function draw(user) {
  const { username, roles, stations, active } = user;
  const own = username === config.user;
  const posts = config.posts.filter(({ role }) => roles.includes(role));
  return row(
    { "data-user": username, "data-inactive": !active },
    [h("b", {}, username), own && h("span.chip.busy", {}, t("that is you"))],
    posts.map(({ title }) => title).join(", "),
    stations ? stations.map(stationTitle).join(", ") || "—" : t("All stations"),
    stateOf(user),
    [
      !own && action(t("Reset the password"), username, () => resetPassword(username)),
      action(t("Edit rights"), username, () => editRights(user)),
      active
        ? action(t("Disable the user"), username, () => disable(username))
        : action(t("Enable the user"), username, () => enable(username)),
      action(t("Delete the user"), username, () => remove(username)),
    ],
  );
}

function stateOf({ active, temporary_password: temporary }) {
  if (!active) return h("span.chip.danger", {}, t("account disabled"));
  return temporary ? h("span.chip.warning", {}, t("temporary password")) : t("account active");
}

export async function addUser() {
  const rights = rightsFields();
  const name = { name: "username", required: true, maxlength: config.longestName, autocomplete: "off" };
  const secret = { name: "password", type: "password", minlength: config.shortestPassword };
  const added = await change({
    title: t("New user"),
    content: [
      field(t("User name"), h("input", name)),
      field(
        t("Password; leave it empty to get a temporary one"),
        h("input", { ...secret, autocomplete: "new-password" }),
      ),
      rights.content,
    ],
    confirm: t("Add a user"),
    send: ({ username, password }) =>
      act("POST", "/users", { username: username.trim(), password: password || null, ...rights.chosen() }),
  });
  if (added?.password) showPassword(added.username, added.password);
}

function editRights(user) {
  const rights = rightsFields(user);
  return change({
    title: t("Rights of {user}", { user: user.username }),
    content: rights.content,
    confirm: t("Save the rights"),
    send: () => act("PATCH", path`/users/${user.username}`, rights.chosen()),
  });
}

async function resetPassword(user) {
  const reset = await change({
    title: t("Reset the password of {user}?", { user }),
    content: h("p", {}, t("Their screens go to the sign-in page at once. API tokens stay.")),
    confirm: t("Reset the password"),
    danger: true,
    send: () => act("POST", path`/users/${user}/password`),
  });
  if (reset) showPassword(user, reset.password);
}

function showPassword(user, password) {
  const advice = t("The user must change it at the next sign-in.");
  showOnce(t("Temporary password of {user}", { user }), password, advice);
}

function disable(user) {
  return change({
    title: t("Disable {user}?", { user }),
    content: h("p", {}, t("Their sessions, tokens and control of stations end at once.")),
    confirm: t("Disable the user"),
    danger: true,
    send: () => act("PATCH", path`/users/${user}`, { active: false }),
  });
}

function enable(user) {
  return change({
    title: t("Enable {user}?", { user }),
    content: h("p", {}, t("They can sign in again with the password that they had.")),
    confirm: t("Enable the user"),
    send: () => act("PATCH", path`/users/${user}`, { active: true }),
  });
}

function remove(user) {
  return change({
    title: t("Delete {user} for good?", { user }),
    content: [
      h("p", {}, t("Their sessions, tokens and control of stations end at once.")),
      h("p", {}, t("The journals keep their name.")),
    ],
    confirm: t("Delete the user"),
    danger: true,
    send: () => act("DELETE", path`/users/${user}`),
  });
}
