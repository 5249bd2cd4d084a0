import { counted, element, request, split } from './common.js';

const TABLE = 'application/sparql-results+json';
const TRIPLES = 'application/n-triples';
const PAGE_ROWS = 50;
const MAX_SHOWN_BYTES = 32e6;
const XSD = { xsd: 'http://www.w3.org/2001/XMLSchema#' };
const CUT_OFF = 'The answer was cut off, so none of it is shown. '
  + 'The query may have passed the server\'s limit on time or memory; try a LIMIT.';

/** Label, media type and file ending. */
const TABLE_FORMATS = [
  ['JSON', TABLE, 'srj'], ['XML', 'application/sparql-results+xml', 'srx'],
  ['CSV', 'text/vnd.starlane.spreadsheet+csv', 'csv'], ['TSV', 'text/tab-separated-values', 'tsv'],
];
const GRAPH_FORMATS = [
  ['Turtle', 'text/turtle', 'ttl'], ['N-Triples', TRIPLES, 'nt'], ['TriG', 'application/trig', 'trig'],
  ['N-Quads', 'application/n-quads', 'nq'], ['JSON-LD', 'application/ld+json', 'jsonld'],
  ['RDF/XML', 'application/rdf+xml', 'rdf'],
];

/** The whole answer, or no body if it is longer than maxBytes. A part is never returned. */
async function ask(dataset, query, accept, maxBytes, signal) {
  const headers = { Accept: accept, 'Content-Type': 'application/sparql-query' };
  const response = await request(`${dataset}/sparql`, { method: 'POST', headers, body: query, signal });
  const type = response.headers.get('Content-Type');
  const warning = response.headers.get('Starlane-Warning');
  const reader = response.body.getReader();
  const chunks = [];
  for (let bytes = 0; bytes <= maxBytes;) {
    const { done, value } = await reader.read().catch(error => {
      throw signal.aborted ? error : new Error(CUT_OFF);
    });
    if (done) return { type, warning, body: new Blob(chunks, { type }) };
    chunks.push(value);
    bytes += value.length;
  }
  await reader.cancel();
  return { type, warning };
}

export async function download(dataset, query, [, type, ending], signal) {
  const href = URL.createObjectURL((await ask(dataset, query, type, Infinity, signal)).body);
  element('a', { href, download: `result.${ending}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Runs a query, and returns a summary, the elements that show the answer and the formats that it comes in. */
export async function evaluate(dataset, query, prefixes, signal) {
  const { type, warning, body } = await ask(dataset, query, `${TABLE}, ${TRIPLES}`, MAX_SHOWN_BYTES, signal);
  const shown = await present(type, body, dataset, prefixes);
  if (warning) shown.view.unshift(element('p', { className: 'notice', id: 'warning' }, warning));
  return shown;
}

async function present(type, body, dataset, prefixes) {
  const formats = type.startsWith(TABLE) ? TABLE_FORMATS : GRAPH_FORMATS;
  if (!body) return { formats, view: [element('p', { className: 'notice' }, 'The answer is too large to show. Download it, or add a LIMIT.')] };
  const text = await body.text();
  if (formats === GRAPH_FORMATS) {
    const lines = text.split('\n').filter(line => line);
    return { formats, summary: counted(lines.length, 'triple'), view: paged(lines, some => element('pre', {}, some.join('\n'))) };
  }
  const answer = parse(text);
  if ('boolean' in answer) return { formats, summary: answer.boolean ? 'Yes' : 'No', view: [] };
  const rows = answer.results.bindings;
  const table = some => element('table', { className: 'terms' },
    element('thead', {}, element('tr', {}, ...answer.head.vars.map(name => element('th', { scope: 'col' }, `?${name}`)))),
    element('tbody', {}, ...some.map(row => element('tr', {}, ...answer.head.vars.map(name =>
      element('td', {}, ...(Object.hasOwn(row, name) ? drawTerm(row[name], dataset, prefixes) : [])))))));
  return { formats, summary: counted(rows.length, 'row'), view: paged(rows, table) };
}

function parse(text) {
  try {
    return JSON.parse(text);
  } catch {
    throw new Error(CUT_OFF);
  }
}

/** An IRI links to this dataset's triples about it, and never to itself: it could be a script. */
function drawTerm(term, dataset, prefixes) {
  const text = value => element('bdi', {}, value);
  if (term.type === 'bnode') return [text(`_:${term.value}`)];
  if (term.type === 'triple') {
    const bracket = sign => element('span', { className: 'quiet' }, sign);
    const parts = [term.value.subject, term.value.predicate, term.value.object];
    return [bracket('<<('), ...parts.flatMap(part => [' ', ...drawTerm(part, dataset, prefixes)]), ' ', bracket(')>>')];
  }
  if (term.type === 'uri') {
    const [lead, rest] = split(term.value, prefixes);
    const href = `${dataset}?${new URLSearchParams({ subject: `<${term.value}>` })}`;
    return [element('a', { className: 'iri', href }, element('span', { className: 'quiet' }, lead), text(rest))];
  }
  const dir = term['its:dir'];
  const tail = term['xml:lang']
    ? `@${term['xml:lang']}${dir ? `--${dir}` : ''}`
    : split(term.datatype ?? '', { ...prefixes, ...XSD }).join('');
  const value = element('bdi', dir ? { dir } : {}, term.value);
  return [element('span', { className: 'literal' }, value), ' ', element('small', { className: 'quiet' }, tail)];
}

function paged(items, draw) {
  if (!items.length) return [];
  const box = element('div', { className: 'scroll', tabIndex: 0, role: 'region', ariaLabel: 'Answer' });
  const position = element('span', { className: 'quiet', ariaLive: 'polite' });
  const previous = element('button', { id: 'previous', onclick: () => turn(-PAGE_ROWS) }, 'Previous');
  const next = element('button', { id: 'next', onclick: () => turn(PAGE_ROWS) }, 'Next');
  let start = 0;
  function turn(by) {
    start += by;
    const end = Math.min(items.length, start + PAGE_ROWS);
    box.replaceChildren(draw(items.slice(start, end)));
    position.textContent = `${start + 1} to ${end}`;
    previous.disabled = start === 0;
    next.disabled = end === items.length;
  }
  turn(0);
  return items.length > PAGE_ROWS ? [box, element('p', { className: 'actions end' }, position, previous, next)] : [box];
}
