// Reads queries that may be unfinished or use SPARQL 1.2. The editor's own grammar gives up at the first of either.

import { split } from './common.js';

export const NAME_CHAR = String.raw`[\p{L}\p{N}\p{M}_]`;
export const IRI_CHAR = String.raw`[^<>"{}|^\x60\\\x00-\x20]`;
const LOCAL_CHAR = String.raw`(?:${NAME_CHAR}|[:%-]|\\.)`;
const PLAIN_LOCAL_NAME = /^(\w([\w.-]*[\w-])?)?$/;
const strings = quote => String.raw`QQQ(?:[^\\]|\\.)*?(?:QQQ|$)|Q(?:[^Q\\\n]|\\.)*Q?`.replaceAll('Q', quote);
const TOKEN = new RegExp(Object.entries({
  comment: String.raw`#[^\n]*`,
  literal: String.raw`(?:${strings('"')}|${strings("'")})(?:@[\w-]+)?|\d*\.?\d+(?:[eE][+-]?\d+)?`,
  iri: `<${IRI_CHAR}*>`,
  variable: `[?$]${NAME_CHAR}+`,
  name: String.raw`(?:${NAME_CHAR}(?:\.?(?:${NAME_CHAR}|-)){0,100})?:(?:${LOCAL_CHAR}(?:\.*${LOCAL_CHAR})*)?`,
  word: `${NAME_CHAR}+`,
  mark: String.raw`<<\(|\)>>|<<|>>|\{\||\|\}|\^\^|\S`,
}).map(([kind, pattern]) => `(?<${kind}>${pattern})`).join('|'), 'gsu');

export const KEYWORDS = `BASE PREFIX VERSION SELECT CONSTRUCT DESCRIBE ASK DISTINCT REDUCED AS FROM NAMED WHERE GROUP BY HAVING
  ORDER ASC DESC LIMIT OFFSET VALUES UNDEF OPTIONAL GRAPH SERVICE SILENT BIND MINUS UNION FILTER NOT IN EXISTS`.split(/\s+/);

/** All but comments. A keyword's kind is the keyword itself, in upper case, and a mark's is the mark. */
export function tokens(query) {
  return Array.from(query.matchAll(TOKEN), ({ 0: text, index, groups }) => {
    let kind = Object.keys(groups).find(name => groups[name] !== undefined);
    if (kind === 'mark' || (kind === 'word' && KEYWORDS.includes(text.toUpperCase()))) kind = text.toUpperCase();
    return { kind, text, start: index, end: index + text.length };
  }).filter(token => token.kind !== 'comment');
}

/** An IRI as a query writes it: with a prefix, if one fits and the rest needs no escapes. */
export function written(iri, prefixes) {
  const [lead, local] = split(iri, prefixes);
  return prefixes.get(lead.slice(0, -1)) + local === iri && PLAIN_LOCAL_NAME.test(local) ? lead + local : `<${iri}>`;
}

const prefixOf = name => name.text.slice(0, name.text.indexOf(':'));

/** The namespace of each prefix that the query declares. */
export function declaredPrefixes(query) {
  return new Map(tokens(query).flatMap((token, i, all) => token.kind === 'PREFIX' && all[i + 1]?.kind === 'name'
    ? [[prefixOf(all[i + 1]), all[i + 2]?.kind === 'iri' ? all[i + 2].text.slice(1, -1) : '']]
    : []));
}

/** The PREFIX lines that the query lacks for the known prefixes that it uses. */
export function missingDeclarations(query, known) {
  const declared = declaredPrefixes(query);
  return [...new Set(tokens(query).filter(token => token.kind === 'name').map(prefixOf))]
    .filter(prefix => known.has(prefix) && !declared.has(prefix))
    .map(prefix => `PREFIX ${prefix}: <${known.get(prefix)}>\n`)
    .join('');
}

/** A query that counts the rows of a SELECT query. A subquery may have no prologue and no FROM, so these move out of it. */
export function countingQuery(query) {
  const all = tokens(query);
  const select = all.findIndex(token => token.kind === 'SELECT');
  let inner = '';
  let from = '';
  let position = all[select].start;
  all.forEach((token, i) => {
    if (token.kind !== 'FROM') return;
    inner += query.slice(position, token.start);
    position = all[i + (all[i + 1].kind === 'NAMED' ? 2 : 1)].end;
    from += `${query.slice(token.start, position)} `;
  });
  let count = 'rows';
  while (query.includes(count)) count += '_';
  return `${query.slice(0, all[select].start)}SELECT (COUNT(*) AS ?${count}) ${from}{ ${inner}${query.slice(position)}\n}`;
}
