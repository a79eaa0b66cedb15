// What can be done with routes that are asked for or set: cancelling, and automatic working.

import { act, path, withQuery } from "../core/api.js";
import { desk } from "../core/desk.js";
import { ask } from "../core/dialog.js";
import { h } from "../core/dom.js";
import { t } from "../core/i18n.js";
import { stationFacts } from "./commands.js";
import { KINDS, isLocked, isSet, signalOf, wayOf } from "./ways.js";

/** `target` is the id of the job, route or automatic working that an action is on. */
export function routeActions(spotlight, station, routes) {
  const here = (records) => records.filter((record) => record.station === station && record.open);
  const jobs = here(desk.state.routes);
  const automatic = here(desk.state.automatic);

  function action(target, ids, words, request) {
    const way = wayOf(ids, routes);
    const { name, title, confirm, effect } = words({ route: way.name });
    const run = async () => {
      spotlight.preview(station, way);
      await ask({
        title,
        content: [
          stationFacts(station, [KINDS[way.kind], h("code", {}, way.name)]),
          h("p", {}, effect),
        ],
        confirm,
        send: (_, requestId) => spotlight.explained(station, request(requestId)),
      });
      spotlight.preview(station);
    };
    return { target, name, title, object: signalOf(way.entry), run };
  }

  // A job may set its route while the dialog is open: cancelling that is another decision.
  const cancel = (id, only_while) => (request_id) =>
    act("DELETE", withQuery(path`/stations/${station}/routes/${id}`, { request_id, only_while }));
  const automate = (method, id) => () => act(method, path`/stations/${station}/automatic/${id}`);
  // The server would take a cancellation of such a route for one of its job.
  const held = heldRoutes(station, routes).filter(
    ({ id }) => !jobs.some((job) => job.routes.includes(id)),
  );
  const onJobs = (wanted, words) =>
    jobs
      .filter(({ status }) => status === wanted)
      .map((job) => action(job.id, job.routes, words, cancel(job.id, wanted)));
  const mayAutomate = (route) =>
    route.kind === "train" &&
    isSet(station, route) &&
    !automatic.some((each) => each.route === route.id);

  return [
    ...onJobs("queued", withdrawing),
    ...onJobs("setting", stopping),
    ...held.map(({ id }) => action(id, [id], cancelling, cancel(id))),
    ...held.filter(mayAutomate).map(({ id }) => action(id, [id], automating, automate("PUT", id))),
    ...automatic.map(({ id, route }) => action(id, [route], ending, automate("DELETE", route))),
  ];
}

/** Routes that are set, and those left locked behind a closed signal. */
function heldRoutes(station, routes) {
  const set = routes.filter((route) => isSet(station, route));
  const taken = new Set(set.flatMap(({ sections }) => sections));
  const apart = (route) => !route.sections.some((section) => taken.has(section));
  return [...set, ...routes.filter((route) => apart(route) && isLocked(station, route))];
}

const withdrawing = (values) => ({
  name: t("cancel {route}", values),
  title: t("Take {route} out of the queue", values),
  confirm: t("Take it out"),
  effect: t("Nothing is sent to the station."),
});

const stopping = (values) => ({
  name: t("cancel {route}", values),
  title: t("Stop setting {route}", values),
  confirm: t("Stop setting"),
  effect: t("Points that are already thrown stay as they are. Check the signals afterwards."),
});

const cancelling = (values) => ({
  name: t("cancel {route}", values),
  title: t("Cancel the route {route}", values),
  confirm: t("Cancel the route"),
  effect: t("Its signal will close. Make sure that no train is approaching it."),
});

const automating = (values) => ({
  name: t("auto {route}", values),
  title: t("Work {route} automatically", values),
  confirm: t("Start automatic working"),
  effect: t("The route will be set again behind every train."),
});

const ending = (values) => ({
  name: t("manual {route}", values),
  title: t("End automatic working of {route}", values),
  confirm: t("End automatic working"),
  effect: t("The route stays as it is, but will not be set again."),
});
