// What runs on every signed-in page.

import { showAlarmIndicator } from "../alarms/indicator.js";
import { signOut } from "./api.js";
import { showHealth } from "./health.js";
import { listenForKeys, showKeys } from "./keys.js";
import { moveWhenNeeded } from "./moving.js";
import { showPairHealth } from "./pair-health.js";
import { reported } from "./toast.js";
import { showUnheard } from "./unheard.js";

showHealth();
showPairHealth();
moveWhenNeeded();
showUnheard();
showAlarmIndicator();
listenForKeys();
document.getElementById("show-keys").addEventListener("click", showKeys);
const leave = document.getElementById("sign-out");
leave.addEventListener("click", () => reported(signOut()));
leave.disabled = false;
document.querySelector(".views [aria-current]")?.scrollIntoView({ block: "nearest" });
