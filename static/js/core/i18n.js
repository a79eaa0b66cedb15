const response = await fetch(`/static/messages/${document.documentElement.lang}.json`);
const messages = new Map(Object.entries(await response.json()));

/** Translates an English source string, then fills its `{names}`. */
export function t(text, values = {}) {
  return (messages.get(text) ?? text).replace(/\{(\w+)\}/g, (whole, name) => values[name] ?? whole);
}
