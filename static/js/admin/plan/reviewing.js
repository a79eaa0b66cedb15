// Asks the server about the plan once the drawing pauses. One question is out at a time.

import { Problem, act, path } from "../../core/api.js";
import { live } from "../../core/live.js";
import { toFile } from "./model/file.js";

const PAUSE_MS = 250;

/** Gives `ask()`. Until its answer comes, `editor.review.stale` says that the last one is old. */
export function reviewer(editor, station, wantsDrawing) {
  let [timer, asked, busy] = [0, 0, false];

  function ask() {
    asked += 1;
    editor.review.stale = true;
    editor.emit("asked");
    clearTimeout(timer);
    timer = setTimeout(send, PAUSE_MS);
  }

  async function send() {
    if (busy) return;
    const [question, { file, keys }] = [asked, toFile(editor.plan)];
    const body = { plan: file, route: editor.route, drawing: wantsDrawing() };
    let review;
    busy = true;
    try {
      review = withKeys(await act("POST", path`/draft/plans/${station}/review`, body), keys);
    } catch (problem) {
      if (!(problem instanceof Problem)) throw problem;
      review = { ...editor.review, failure: problem.message };
    } finally {
      busy = false;
    }
    if (question !== asked) return send();
    editor.review = review;
    editor.emit("review");
  }

  editor.on("plan", ask);
  live.on("online", ask);
  return ask;
}

function withKeys(review, keys) {
  return {
    ...review,
    problems: review.problems.map((each) => ({
      ...each,
      key: keys[each.place[0]]?.[each.place[1]],
    })),
    routes: review.routes.map((route) => ({
      ...route,
      tracks: route.tracks.map((i) => keys.tracks[i]),
    })),
  };
}
