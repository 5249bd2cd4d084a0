import { request } from './common.js';

/** What one request may carry. */
const MOST_IRIS = 500;
const MOST_CHARS = 50_000;
const MAX_IRI_CHARS = 2000;

/** The dataset's labels in the browser's language. Each is asked for once. */
export class Labels {
  #labels = new Map();
  #asked = new Map();

  constructor(dataset) {
    this.dataset = dataset;
  }

  /** Undefined if there is none, or it has not been loaded. */
  of(iri) {
    return this.#labels.get(iri);
  }

  /** One request at a time, so that the labels of a large answer do not crowd out other visitors. */
  async load(iris, signal) {
    const wanted = [...new Set(iris)].filter(iri => iri.length <= MAX_IRI_CHARS);
    for (let next = 0; next < wanted.length && !signal?.aborted;) {
      const batch = [];
      for (let chars = 0; next < wanted.length && batch.length < MOST_IRIS && chars < MOST_CHARS; next++) {
        if (this.#asked.has(wanted[next])) continue;
        batch.push(wanted[next]);
        chars += wanted[next].length;
      }
      if (!batch.length) break;
      const answer = this.#fetch(batch);
      batch.forEach(iri => this.#asked.set(iri, answer));
      await answer;
    }
    await Promise.all(new Set(wanted.map(iri => this.#asked.get(iri))));
  }

  async #fetch(iris) {
    try {
      const body = new URLSearchParams(iris.map(iri => ['iri', iri]));
      const { labels } = await (await request(`${this.dataset}/labels`, { method: 'POST', body })).json();
      Object.entries(labels).forEach(([iri, label]) => this.#labels.set(iri, label));
    } catch (error) {
      iris.forEach(iri => this.#asked.delete(iri));
      throw error;
    }
  }
}
