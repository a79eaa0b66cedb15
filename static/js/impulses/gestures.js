// The mouse on the timing diagram: a click sets a cursor, a drag moves one or pans, the wheel zooms.

const DRAG_PX = 4;
const GRIP_PX = 7;
const SNAP_PX = 12;

/** `edgesAt(y)` gives the times to snap to, those of the lane at that height first. */
export function addGestures(plot, view, edgesAt) {
  let held = null;
  const msPerPixel = () => view.span / plot.getBoundingClientRect().width;
  const timeAt = ({ clientX }) => {
    const time = view.from + (clientX - plot.getBoundingClientRect().left) * msPerPixel();
    return Math.round(Math.min(Math.max(time, view.from), view.to));
  };
  const nearestCursor = (time) =>
    ["a", "b"].filter((name) => view[name] !== null).sort((p, q) => Math.abs(view[p] - time) - Math.abs(view[q] - time))[0];

  /** Alt leaves the time as it is. */
  function snapped(event) {
    const time = timeAt(event);
    const reach = event.altKey ? 0 : SNAP_PX * msPerPixel();
    const nearest = (edges) =>
      edges.filter((at) => Math.abs(at - time) <= reach).sort((p, q) => Math.abs(p - time) - Math.abs(q - time))[0];
    return edgesAt(event.clientY - plot.getBoundingClientRect().top).map(nearest).find(Boolean) ?? time;
  }

  plot.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    const cursor = nearestCursor(timeAt(event));
    const gripped = cursor && Math.abs(view[cursor] - timeAt(event)) <= GRIP_PX * msPerPixel();
    held = { x: event.clientX, from: view.from, cursor: gripped ? cursor : null, dragged: false };
    plot.setPointerCapture(event.pointerId);
  });
  plot.addEventListener("pointermove", (event) => {
    if (!held || !(held.dragged ||= Math.abs(event.clientX - held.x) >= DRAG_PX)) return;
    if (held.cursor) view.place(held.cursor, snapped(event));
    else view.pan(held.from - (event.clientX - held.x) * msPerPixel() - view.from);
  });
  plot.addEventListener("pointerup", (event) => {
    if (!held || held.dragged) return;
    const free = ["a", "b"].find((name) => view[name] === null);
    view.place(event.shiftKey ? "b" : (free ?? nearestCursor(timeAt(event))), snapped(event));
  });
  plot.addEventListener("lostpointercapture", () => (held = null));
  plot.addEventListener(
    "wheel",
    (event) => {
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
      view.zoom(Math.exp(-pixels / 400), timeAt(event));
    },
    { passive: false },
  );
}
