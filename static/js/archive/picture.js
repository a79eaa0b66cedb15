// The live train picture: the dispatcher's drawings, to look at only.

import { config } from "../core/config.js";
import { live } from "../core/live.js";
import { reported } from "../core/toast.js";
import { addInspector } from "../impulses/inspector.js";
import { Drawings } from "../plan/drawings.js";
import { showPlates } from "../plan/plates.js";
import { openCard } from "../plan/train-card.js";
import { offerPlaces } from "./places.js";

const root = document.getElementById("drawings");

new Drawings(root).follow(live, config.follow);
showPlates(root, live, config.follow, (train) => reported(openCard(train, live)));
addInspector(root, live);
offerPlaces(root);
