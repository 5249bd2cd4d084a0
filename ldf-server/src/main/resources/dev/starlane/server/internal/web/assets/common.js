/** Makes an element. Children that are strings become text, so no data is ever read as markup. */
export function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function counted(count, noun) {
  return `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;
}

/** Fetches, and turns a refusal into an error with the server's own words. */
export async function request(url, options) {
  const response = await fetch(url, options).catch(error => {
    throw error.name === 'AbortError' ? error : new Error('The server did not answer.');
  });
  if (response.ok) return response;
  const type = response.headers.get('Content-Type') ?? '';
  if (type.startsWith('text/plain')) throw new Error((await response.text()).trim());
  const { message } = type.startsWith('application/json') ? await response.json() : {};
  throw new Error(message ?? `The server answered with status ${response.status}.`);
}

/** Shows a message in the page's alert, or hides the alert if there is none. */
export function showProblem(message) {
  Object.assign(document.getElementById('problem'), { textContent: message, hidden: !message });
}

/** Without case and accents. */
export function folded(text) {
  return text.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();
}

/**
 * Splits an IRI into the prefix of its longest namespace, or else what precedes its last separator, and the rest.
 * Of two prefixes for one namespace, the first in the map is taken.
 */
export function split(iri, prefixes) {
  let best = null;
  for (const [prefix, namespace] of prefixes) {
    if (iri.startsWith(namespace) && namespace.length > (best?.namespace.length ?? 0)) best = { prefix, namespace };
  }
  const start = Math.max(iri.lastIndexOf('#'), iri.lastIndexOf('/')) + 1;
  if (best && best.namespace.length >= start) return [`${best.prefix}:`, iri.slice(best.namespace.length)];
  return start === iri.length ? ['', iri] : [iri.slice(0, start), iri.slice(start)];
}
