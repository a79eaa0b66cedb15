// Every train's feed, whether or not the train is tracked.

import { showList } from "../core/dom.js";
import { t } from "../core/i18n.js";
import { poll } from "../core/poll.js";
import { drawFeed } from "./view.js";

function title({ link, source, train }) {
  return [t("Link {link}", { link }), source && t("Train {number}", { number: train })].filter(Boolean).join(" · ");
}

export function showFeeds(section) {
  /** Null until the server has said which there are. */
  let links = null;
  function show(answer) {
    links = answer?.items.map(({ link }) => ({ link })) ?? links;
    section.hidden = !links?.length;
    showList(section.querySelector(".feeds"), answer?.items ?? links ?? [], (feed) => drawFeed(feed, title(feed)));
  }
  poll("/onboard", show, { wanted: () => links?.length !== 0 });
}
