import { element, request } from './common.js';
import { countingQuery } from './syntax.js';

const TABLE = 'application/sparql-results+json';
const TRIPLES = 'application/n-triples';
const MOST_ROWS = 10_000;
const MOST_CHARS = 32e6;
const CUT_OFF = 'The answer was cut off. The query may have passed the server\'s limit on time or memory; try a LIMIT.';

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

const TRIPLE_TOKEN = /<<\(|\)>>|<([^>]*)>|_:(\S+)|"([^"\\]*(?:\\.[^"\\]*)*)"(?:@([\w-]+?)(?:--(ltr|rtl))?(?![\w-])|\^\^<([^>]*)>)?/gs;
const ESCAPES = { t: '\t', b: '\b', n: '\n', r: '\r', f: '\f' };

function send(dataset, query, accept, signal) {
  const headers = { Accept: accept, 'Content-Type': 'application/sparql-query' };
  return request(`${dataset}/sparql`, { method: 'POST', headers, body: query, signal });
}

const cutOff = signal => error => {
  throw signal.aborted ? error : new Error(CUT_OFF);
};

export async function download(dataset, query, [, type, ending], signal) {
  const href = URL.createObjectURL(await (await send(dataset, query, type, signal)).blob().catch(cutOff(signal)));
  element('a', { href, download: `result.${ending}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/**
 * Runs a query. Returns its `boolean`, or its `columns` and `rows` of terms as SPARQL's JSON has them, and `noun`, which
 * is what a row is called. Of a large answer only the first rows are read, and `count()` then finds how many there are.
 */
export async function ask(dataset, query, signal) {
  const response = await send(dataset, query, `${TABLE}, ${TRIPLES}`, signal);
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  const next = async () => (await reader.read().catch(cutOff(signal))).value;
  const warning = response.headers.get('Starlane-Warning');
  if (!response.headers.get('Content-Type').startsWith(TABLE)) {
    return { warning, formats: GRAPH_FORMATS, noun: 'triple', columns: ['subject', 'predicate', 'object'], ...await readTriples(next) };
  }
  const { head, results, boolean, partial } = await readTable(next);
  await reader.cancel().catch(() => { /* What broke is the part that is not wanted. */ });
  return {
    warning,
    boolean,
    formats: TABLE_FORMATS,
    noun: 'row',
    columns: head.vars?.map(name => `?${name}`),
    rows: results?.bindings.map(row => head.vars.map(name => Object.hasOwn(row, name) ? row[name] : null)),
    count: partial && (async () => Number((await ask(dataset, countingQuery(query), signal)).rows[0][0].value)),
  };
}

/** A row is an object inside two others. Where one too many begins, the document is ended after the row before. */
async function readTable(next) {
  let text = '';
  let [depth, rows, rowsEnd, inString, escaped] = [0, 0, 0, false, false];
  for (let chunk; (chunk = await next()) !== undefined; text += chunk) {
    for (let i = 0; i < chunk.length; i++) {
      const char = chunk[i];
      if (escaped) escaped = false;
      else if (char === '"') inString = !inString;
      else if (inString) escaped = char === '\\';
      else if (char === '}' && depth-- === 3) rowsEnd = text.length + i + 1;
      else if (char === '{' && ++depth === 3 && (++rows > MOST_ROWS || rowsEnd > MOST_CHARS)) {
        return { ...JSON.parse(`${(text + chunk).slice(0, rowsEnd)}]}}`), partial: true };
      }
    }
  }
  try {
    return JSON.parse(text);
  } catch {
    throw new Error(CUT_OFF);
  }
}

/** No query counts the triples of another, so those after the first are counted as they arrive. */
async function readTriples(next) {
  const rows = [];
  let [unfinished, chars, total] = ['', 0, 0];
  async function readChunk() {
    const chunk = await next();
    if (chunk === undefined && unfinished) throw new Error(CUT_OFF);
    if (chunk === undefined) return false;
    const lines = chunk.split('\n');
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop();
    for (const line of lines.filter(Boolean)) {
      if (++total <= MOST_ROWS && chars <= MOST_CHARS) rows.push(parseTriple(line));
      chars += line.length;
    }
    return true;
  }
  async function count() {
    while (await readChunk());
    return total;
  }
  while (await readChunk()) {
    if (total > rows.length) return { rows, count };
  }
  return { rows };
}

function parseTriple(line) {
  const plain = text => text?.replace(/\\(?:u(\w{4})|U(\w{8})|(.))/gs,
    (_, short, long, char) => char ? ESCAPES[char] ?? char : String.fromCodePoint(parseInt(short ?? long, 16)));
  const open = [[]];
  for (const [token, iri, blank, value, language, direction, datatype] of line.matchAll(TRIPLE_TOKEN)) {
    if (token === '<<(') open.push([]);
    else if (token === ')>>') {
      const [subject, predicate, object] = open.pop();
      open.at(-1).push({ type: 'triple', value: { subject, predicate, object } });
    } else if (value === undefined) open.at(-1).push({ type: blank ? 'bnode' : 'uri', value: blank ?? plain(iri) });
    else open.at(-1).push({ type: 'literal', value: plain(value), 'xml:lang': language, 'its:dir': direction, datatype: plain(datatype) });
  }
  return open[0];
}
