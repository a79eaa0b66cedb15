// Joins the features of the dispatcher's desk. Each adds its actions, panels and marks.

import { addAdvice } from "./advice.js";
import { addAlarms } from "./alarms.js";
import { addAutoRouting } from "./auto-routing.js";
import { addCommandBar } from "./bar.js";
import { addCommands } from "./commands.js";
import { addControl } from "./control.js";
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
addAutoRouting(workplace);
addAdvice(workplace);
addRoutes(workplace);
addCommands(workplace);
addResponsible(workplace);
addProtection(workplace);
addTrains(workplace);
addObjectMenu(workplace);
addCommandBar(workplace);
