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
  const plain = response.headers.get('Content-Type')?.startsWith('text/plain');
  throw new Error(plain ? (await response.text()).trim() : `The server answered with status ${response.status}.`);
}

/** Shows a message in the page's alert, or hides the alert if there is none. */
export function showProblem(message) {
  Object.assign(document.getElementById('problem'), { textContent: message, hidden: !message });
}

/** Splits an IRI into a namespace, or a query's prefix for it, and the rest. */
export function split(iri, prefixes) {
  const start = Math.max(iri.lastIndexOf('#'), iri.lastIndexOf('/')) + 1;
  const namespace = iri.slice(0, start);
  const prefix = Object.keys(prefixes).find(name => prefixes[name] === namespace);
  if (start === iri.length) return ['', iri];
  return [prefix === undefined ? namespace : `${prefix}:`, iri.slice(start)];
}
