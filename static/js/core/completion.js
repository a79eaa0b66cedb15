// Finds actions and impulses by what was typed, forgiving case, a Latin keyboard layout and Latin look-alikes.

const pairs = (from, to) => new Map([...from].map((letter, index) => [letter, to[index]]));
const SAME_KEY = pairs("qwertyuiop[]asdfghjkl;'zxcvbnm,`", "йцукенгшщзхъфывапролджэячсмитьбе");
const SAME_LOOK = pairs("abcehkmoptxy", "авсенкмортху");
const swap = (text, table) => [...text].map((letter) => table.get(letter) ?? letter).join("");

// The keys for `.`, `/` and `ю` differ between the layouts, so all three are read as one.
// So are a hyphen and a space, for a route's name.
const fold = (text) =>
  text.toLowerCase().replace(/[./|\\ю]/g, ".").replace(/[\s-]+/g, " ").replaceAll("ё", "е");

function rank({ name, title }, typed, readings) {
  if (name === typed) return 0;
  const [folded, whole] = [fold(name), fold(`${name} ${title}`)];
  if (readings.includes(folded)) return 1;
  if (readings.some((reading) => folded.startsWith(reading))) return 2;
  const holds = (reading) => reading.split(/\s+/).every((word) => whole.includes(word));
  return readings.some(holds) ? 3 : null;
}

/** The actions that fit, best first. */
export function complete(actions, text) {
  const typed = text.trim();
  const plain = fold(typed);
  const readings = [plain, swap(plain, SAME_KEY), swap(plain, SAME_LOOK)];
  return actions
    .map((action) => ({ action, rank: rank(action, typed, readings) }))
    .filter((match) => match.rank !== null)
    .sort((a, b) => a.rank - b.rank)
    .map((match) => match.action);
}
