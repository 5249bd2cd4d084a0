import { element, folded, split } from './common.js';

export const XSD = 'http://www.w3.org/2001/XMLSchema#';
const NUMERIC = /^(decimal|double|float|(nonP|p)ositiveInteger|(nonN|n)egativeInteger|integer|long|int|short|byte|unsigned\w+)$/;
const MOST_SHOWN_CHARS = 200;
const COLLATOR = new Intl.Collator(undefined, { numeric: true });

const xsdName = term => term?.datatype?.startsWith(XSD) ? term.datatype.slice(XSD.length) : '';

/** Dates are placed within a leap year, in which every day exists. */
const LEAP_YEAR = { start: Date.UTC(2000, 0), millis: 366 * 86_400_000 };

/** NaN for any term that is no number. */
export function numberOf(term) {
  return NUMERIC.test(xsdName(term)) && term.value.trim() ? Number(term.value.replace('INF', 'Infinity')) : NaN;
}

/** The year with its fraction, which also places a year before the first; NaN for any term that is no date. */
export function yearOf(term) {
  const parts = /^(date|dateTime|dateTimeStamp|gYear|gYearMonth)$/.test(xsdName(term))
    && term.value.match(/^(-?\d+)(?:-(\d\d)(?!:))?(?:-(\d\d)(?!:))?(T[\d:.]+)?(Z|[+-]\d\d:\d\d)?$/);
  if (!parts) return NaN;
  const [, year, month = '01', day = '01', time = 'T00:00:00', zone = 'Z'] = parts;
  return Number(year) + (Date.parse(`2000-${month}-${day}${time}${zone}`) - LEAP_YEAR.start) / LEAP_YEAR.millis;
}

/** The inverse of yearOf, as exact as an axis that spans so many years needs it. */
export function dateAt(position, years) {
  const year = Math.floor(position);
  const rest = new Date(LEAP_YEAR.start + Math.round((position - year) * LEAP_YEAR.millis)).toISOString();
  if (years < 0.03) return `${year}${rest.slice(4, 16).replace('T', ' ')}`;
  return year === position && years > 1 ? String(year) : year + rest.slice(4, 10);
}

export function irisIn(term) {
  if (term?.type === 'triple') return Object.values(term.value).flatMap(irisIn);
  return term?.type === 'uri' ? [term.value] : [];
}

/** The start of a long text, and a button for the rest. */
function folding(text, properties) {
  if (text.length <= MOST_SHOWN_CHARS) return [element('bdi', properties, text)];
  const start = element('bdi', properties, text.slice(0, MOST_SHOWN_CHARS).replace(/\s\S{0,40}$/, ''));
  const more = element('button', { className: 'more', ariaLabel: 'Show the whole text' }, '…');
  more.onclick = () => {
    start.textContent = text;
    more.remove();
  };
  return [start, ' ', more];
}

/** How the terms of one answer are shown, ordered and filtered. An unbound cell is null. */
export class Terms {
  #short = new Map();

  constructor(dataset, prefixes, labels) {
    Object.assign(this, { dataset, prefixes, labels });
  }

  #split(iri) {
    if (!this.#short.has(iri)) this.#short.set(iri, split(iri, this.prefixes));
    return this.#short.get(iri);
  }

  /** What a reader would call the term. */
  name(term) {
    if (!term) return '';
    if (term.type === 'uri') return this.labels.of(term.value) ?? this.#split(term.value).join('');
    if (term.type === 'triple') return Object.values(term.value).map(part => this.name(part)).join(' ');
    return term.type === 'bnode' ? `_:${term.value}` : term.value;
  }

  /** All that a filter looks at. */
  searchable(term) {
    const iris = irisIn(term).map(iri => `${this.#split(iri).join('')} ${iri}`);
    return folded(`${this.name(term)} ${iris.join(' ')} ${term?.['xml:lang'] ? `@${term['xml:lang']}` : ''}`);
  }

  /** Numbers, then dates, each by value; then the rest by name; then unbound cells. */
  sortKey(term) {
    const values = [numberOf(term), yearOf(term), term ? 0 : NaN, 0];
    const rank = values.findIndex(value => !Number.isNaN(value));
    return { rank, value: values[rank], name: this.name(term) };
  }

  static compare(a, b) {
    return a.rank - b.rank || a.value - b.value || COLLATOR.compare(a.name, b.name);
  }

  /** An IRI links to this dataset's page about it, and never to itself: it could be a script. */
  draw(term) {
    const quiet = (tag, text) => element(tag, { className: 'quiet' }, text);
    if (!term) return [];
    if (term.type === 'bnode') return [element('bdi', {}, this.name(term))];
    if (term.type === 'triple') {
      const parts = [term.value.subject, term.value.predicate, term.value.object];
      return [quiet('span', '<<('), ...parts.flatMap(part => [' ', ...this.draw(part)]), ' ', quiet('span', ')>>')];
    }
    if (term.type === 'uri') {
      const [lead, rest] = this.#split(term.value);
      const label = this.labels.of(term.value);
      const link = { title: term.value, href: `${this.dataset}/resource?${new URLSearchParams({ iri: term.value })}` };
      // Beside a label, the end of a namespace is enough to tell namesakes apart.
      const brief = lead.replace(/^.*\/(?=[^/]+[/#]$)/, '…/') + rest;
      return label === undefined
        ? [element('a', { ...link, className: 'iri' }, quiet('span', lead), element('bdi', {}, rest))]
        : [element('a', link, element('bdi', {}, label)), ' ', element('small', { className: 'quiet iri' }, brief)];
    }
    const dir = term['its:dir'];
    const tail = term['xml:lang']
      ? `@${term['xml:lang']}${dir ? `--${dir}` : ''}`
      : this.#split(term.datatype ?? '').join('');
    return [element('span', { className: 'literal' }, ...folding(term.value, dir ? { dir } : {})), ' ', element('small', { className: 'quiet iri' }, tail)];
  }
}
