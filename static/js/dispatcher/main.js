// Joins the features of the dispatcher's desk. Each adds its actions, panels and marks.

import { addAdvice } from "./advice.js";
import { addOnboard } from "../onboard/card.js";
import { addAlarms } from "./alarms.js";
import { addAutoRouting } from "./auto-routing.js";
import { addAnnouncements } from "./announcements.js";
import { addCommandBar } from "./bar.js";
import { addCommands } from "./commands.js";
import { addControl } from "./control.js";
import { addDigests } from "./digest.js";
import { addObjectMenu } from "./menu.js";
import { addOrders } from "./orders.js";
import { addProtection } from "./protection.js";
import { addRoutes } from "./routes.js";
import { addResponsible } from "./responsible.js";
import { addTrains } from "./trains.js";
import { Workplace } from "./workplace.js";

const workplace = new Workplace(document.querySelector("main"));

addControl(workplace);
addOrders(workplace);
addAlarms(workplace);
addAnnouncements(workplace);
addAdvice(workplace);
addAutoRouting(workplace);
addRoutes(workplace);
addCommands(workplace);
addResponsible(workplace);
addProtection(workplace);
addTrains(workplace);
addDigests();
addOnboard();
addObjectMenu(workplace);
addCommandBar(workplace);
