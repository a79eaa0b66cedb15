// Content is never changed in place, so an earlier one can be kept for undo at no cost.
// A place is the list of keys and indexes that leads to a value.

export const isTable = (value) => typeof value === "object" && !!value && !Array.isArray(value);

export const valueAt = (content, place) =>
  place.reduce((value, key) => (Object.hasOwn(value ?? {}, key) ? value[key] : undefined), content);

/** An undefined value takes the key or the item away. */
export function withValue(content, [key, ...rest], value) {
  const inner = rest.length ? withValue(valueAt(content, [key]), rest, value) : value;
  if (typeof key === "number") {
    return (content ?? []).toSpliced(key, 1, ...(inner === undefined ? [] : [inner]));
  }
  const table = { ...content, [key]: inner };
  if (inner === undefined) delete table[key];
  return table;
}

export const swapped = (list, one, other) => list.with(one, list[other]).with(other, list[one]);

export const inHex = (number) => `0x${number.toString(16).toUpperCase().padStart(4, "0")}`;
