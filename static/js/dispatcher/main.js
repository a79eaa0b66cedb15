// Joins the features of the dispatcher's desk. Each adds its actions, panels and marks.

import { addCommandBar } from "./bar.js";
import { addCommands } from "./commands.js";
import { addControl } from "./control.js";
import { addObjectMenu } from "./menu.js";
import { Workplace } from "./workplace.js";

const workplace = new Workplace(document.querySelector("main"));

addControl(workplace);
addCommands(workplace);
addObjectMenu(workplace);
addCommandBar(workplace);
