import { folded, request, split } from './common.js';
import { ask } from './results.js';
import { IRI_CHAR, missingDeclarations } from './syntax.js';
import { XSD } from './terms.js';

const MOST_SUGGESTED = 40;
const SAMPLED_SOLUTIONS = 2000;
const MOST_FITTING = 200;
/** A list that comes later than this is of no use, and the server should stop working on it. */
const PATIENCE_MS = 5000;
const WRITABLE = new RegExp(`^${IRI_CHAR}+$`, 'u');
const DATATYPES = ['string', 'integer', 'decimal', 'double', 'boolean', 'date', 'dateTime', 'gYear', 'duration', 'anyURI']
  .map(name => XSD + name);

/** The text as words, of which `prefLabel` and `pref_label` have two. */
const words = text => folded(text.replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')).match(/[\p{L}\p{N}]+/gu) ?? [];

/** How well a name matches the words that were typed: 0 is best, and Infinity is not at all. */
function distance(name, typed) {
  const own = words(name);
  const [whole, wanted] = [own.join(''), typed.join('')];
  if (whole === wanted) return 0;
  if (whole.startsWith(wanted)) return 1;
  return typed.every(word => own.some((_, i) => own.slice(i).join('').startsWith(word))) ? 2 : Infinity;
}

/**
 * Finds the IRIs for a place in a query. Exact matches come first, then those that fit the patterns around the place,
 * then the dataset's vocabulary and what its search finds. A wish has the place's role and sample, the text that was
 * typed, the namespace that was typed before it, and the query's prefixes.
 */
export class Suggestions {
  #samples = new Map();
  #fitting = new Map();
  #found = { key: null, results: [] };

  constructor(dataset, vocabulary, labels, hasEndpoint) {
    Object.assign(this, { dataset, vocabulary, labels, hasEndpoint });
  }

  /** What is known without asking the server. */
  known(wish) {
    const typed = words(wish.text);
    const matching = entries => entries
      .map(entry => ({ ...entry, distance: typed.length ? this.#distance(entry, typed, wish) : 0 }))
      .filter(entry => entry.distance < Infinity)
      .sort((a, b) => a.distance - b.distance);
    const labelled = iris => iris.map(iri => ({ iri, label: this.labels.of(iri) }));
    const fitting = matching(labelled(this.#fitting.get(this.#samplingQuery(wish)) ?? []));
    const listed = matching(labelled(this.#listed(wish.role)));
    // The search knows labels that are not shown, such as those in other languages, so its own hits are not filtered.
    const found = this.#found.key === this.#searchUrl(wish) ? this.#found.results
      : matching(this.#found.role === wish.role && typed.length ? this.#found.results : []);
    const best = new Map();
    for (const entry of wish.role === 'resource' ? [...fitting, ...found, ...listed] : [...fitting, ...listed, ...found]) {
      if (!best.has(entry.iri) && entry.iri.startsWith(wish.namespace) && WRITABLE.test(entry.iri)) best.set(entry.iri, entry);
    }
    const inexact = entry => Number(!typed.length || this.#distance(entry, typed, wish) > 0);
    return [...best.values()].sort((a, b) => inexact(a) - inexact(b)).slice(0, MOST_SUGGESTED);
  }

  /** Asks the server for more. Returns a note if a part of that failed. */
  async learn(wish, cancelled) {
    const signal = AbortSignal.any([cancelled, AbortSignal.timeout(PATIENCE_MS)]);
    const [labelling, searching] = await Promise.allSettled([
      this.labels.load(this.#listed(wish.role)),
      this.#search(wish, signal),
      // A sample only improves the order, and fails whenever the query so far has a mistake.
      this.#sample(wish),
    ]);
    const failure = labelling.reason ?? searching.reason;
    return failure ? `Some suggestions may be missing. ${failure.message}` : '';
  }

  #listed(role) {
    const { predicates, classes } = this.vocabulary;
    return { predicate: predicates, class: classes, datatype: DATATYPES }[role] ?? [...classes, ...predicates];
  }

  #distance({ iri, label }, typed, { namespace, prefixes }) {
    const [lead, local] = split(iri, prefixes);
    const names = namespace ? [iri.slice(namespace.length), local] : [local];
    // The start of a prefix leads to its terms, after all that match by their own names.
    const byPrefix = !namespace && lead.endsWith(':') && folded(lead).startsWith(typed.join('')) ? 3 : Infinity;
    return Math.min(byPrefix, ...[label ?? '', ...names].map(name => distance(name, typed)));
  }

  #searchUrl({ role, text, namespace }) {
    const q = words(text).join(' ');
    const limit = namespace ? 100 : MOST_SUGGESTED;
    return q && role !== 'datatype' ? `${this.dataset}/search?${new URLSearchParams({ q, kind: role, limit })}` : '';
  }

  async #search(wish, signal) {
    const key = this.#searchUrl(wish);
    if (!key || key === this.#found.key) return;
    const { ready, results, message } = await (await request(key, { headers: { Accept: 'application/json' }, signal })).json();
    if (!ready) throw new Error(message);
    this.#found = { key, role: wish.role, results };
  }

  #samplingQuery({ sample, prefixes }) {
    if (!sample || !this.hasEndpoint) return '';
    const { variable, pattern } = sample;
    const query = `SELECT ${variable} { { SELECT ${variable} { ${pattern} } LIMIT ${SAMPLED_SOLUTIONS} } FILTER(isIRI(${variable})) }
      GROUP BY ${variable} ORDER BY DESC(COUNT(*)) ${variable} LIMIT ${MOST_FITTING}`;
    return missingDeclarations(query, prefixes) + query;
  }

  /** A sample that failed or took too long is not tried again at every key. */
  async #sample(wish) {
    const query = this.#samplingQuery(wish);
    if (!query) return;
    if (!this.#samples.has(query)) this.#samples.set(query, ask(this.dataset, query, AbortSignal.timeout(PATIENCE_MS)));
    const iris = (await this.#samples.get(query)).rows.map(([term]) => term.value);
    this.#fitting.set(query, iris);
    await this.labels.load(iris);
  }
}
