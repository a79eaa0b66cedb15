// Where a time and a slot fall in a plot of a given size.

/** `layout` is from `layOut`. `now` is null while it is not known. */
export function makeFrame({ start, span, width, height, layout, scroll = 0, opened, now }) {
  const scale = width / span;
  return {
    ...{ start, span, width, height, layout, scroll, opened, now, scale },
    end: start + span,
    x: (time) => (time - start) * scale,
    y: (slot) => layout.ys[slot] - scroll,
    bottomOf: (row) => layout.bottomOf(row) - scroll,
    timeAt: (x) => start + x / scale,
  };
}
