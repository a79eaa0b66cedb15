// The administrator's page of users, with everybody's sessions and tokens.

import { withQuery } from "../../core/api.js";
import { onPress } from "./listing.js";
import { listSessions } from "./sessions.js";
import { listTokens } from "./tokens.js";
import { addUser, listUsers } from "./users.js";

const listings = [listUsers(), listSessions(), listTokens()];
const find = document.getElementById("find");

function narrow() {
  const part = find.value.trim().toLowerCase();
  for (const each of listings) each.filter(({ username }) => username.toLowerCase().includes(part));
  history.replaceState(null, "", withQuery(location.pathname, { user: find.value.trim() }));
}

find.value = new URLSearchParams(location.search).get("user") ?? "";
find.addEventListener("input", narrow);
narrow();
onPress("add-user", addUser);
