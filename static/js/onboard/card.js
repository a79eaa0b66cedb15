// The on-board part of a train's card. It is asked for only while a card is open.

import { h, showList } from "../core/dom.js";
import { t } from "../core/i18n.js";
import { poll } from "../core/poll.js";
import { cardParts } from "../plan/train-card.js";
import { drawFeed } from "./view.js";

export function addOnboard() {
  const box = h("div");
  let number = null;
  /** The feed that has been seen to be this train's. A silent one does not say whose it is. */
  let link = null;

  function show(answer) {
    const feed = answer?.items.find(({ source, train }) => source && train === number);
    link = feed?.link ?? link;
    showList(box, link ? [feed ?? { link }] : [], (each) => drawFeed(each, t("On board")));
  }

  const refresh = poll("/onboard", show, { wanted: () => box.isConnected });
  cardParts.push((train) => {
    const wanted = train.temporary ? null : Number(train.number);
    if (!box.isConnected || !Object.is(wanted, number)) {
      [number, link] = [wanted, null];
      show(null);
      queueMicrotask(refresh);
    }
    return box;
  });
}
