import { element, folded } from './common.js';
import { Terms, irisIn } from './terms.js';

const PAGE_ROWS = 50;

DataTable.type('term', { order: { asc: Terms.compare, desc: (a, b) => Terms.compare(b, a) } });

/**
 * An answer's rows, which DataTables sorts, filters and pages. It reads any string as HTML, so it is given only elements,
 * sort keys and a function to filter with.
 */
export class Table {
  #loading = new AbortController();
  /** The IRIs whose labels the cells and sort keys have taken into account. */
  #labelled = new Set();
  #searchable = new Map();

  /** The events are changed(), when rows or labels have, and failed(error), when labels could not be loaded. */
  constructor(parent, { columns, rows, noun }, terms, events) {
    Object.assign(this, { parent, rows, terms, events });
    const table = element('table', {}, element('thead', {}, element('tr', {}, ...columns.map(name => element('th', { scope: 'col' }, name)))));
    parent.append(table);
    this.view = new DataTable(table, {
      data: rows,
      columns: columns.map((_, column) => ({
        type: 'term',
        searchable: false,
        data: (row, use) => use === 'display' ? element('div', {}, ...terms.draw(row[column])) : terms.sortKey(row[column]),
      })),
      order: [],
      orderClasses: false,
      autoWidth: false,
      pageLength: PAGE_ROWS,
      layout: { topStart: null, topEnd: null, bottomStart: 'info', bottomEnd: { paging: { type: 'simple' } } },
      language: {
        info: '_START_ to _END_ of _TOTAL_',
        infoEmpty: 'None',
        infoFiltered: 'that match, among _MAX_',
        zeroRecords: `No ${noun} matches the filter.`,
        paginate: { previous: 'Previous', next: 'Next' },
      },
    });
    Object.assign(table.parentNode, { className: 'scroll', tabIndex: 0, role: 'region', ariaLabel: 'Answer' });
    this.view.on('draw', () => this.#refresh());
    this.#refresh();
  }

  /** Keeps the rows that have each of the words in some cell. */
  filter(text) {
    const words = folded(text).split(/\s+/).filter(Boolean);
    const matches = (_, row) => {
      if (!this.#searchable.has(row)) this.#searchable.set(row, row.map(term => this.terms.searchable(term)).join(' '));
      return words.every(word => this.#searchable.get(row).includes(word));
    };
    this.filtered = words.length > 0;
    this.view.search(this.filtered ? matches : '').draw();
  }

  /** The rows that pass the filter, in their order on the screen. */
  visibleRows() {
    return this.view.rows({ search: 'applied', order: 'applied' }).data().toArray();
  }

  close() {
    this.#loading.abort();
    this.view.destroy(true);
  }

  /** Loads the labels that the page shows, and all that the order or the filter depends on. */
  async #refresh() {
    const { view, terms: { labels } } = this;
    this.#loading.abort();
    const { signal } = this.#loading = new AbortController();
    const sorted = view.order().filter(([, direction]) => direction).map(([column]) => column);
    const deciding = this.rows.flatMap(row => this.filtered ? row : sorted.map(column => row[column]));
    const unlabelled = [...view.rows({ page: 'current' }).data().toArray().flat(), ...deciding]
      .flatMap(irisIn).filter(iri => !this.#labelled.has(iri));
    if (unlabelled.length) {
      this.parent.ariaBusy = 'true';
      await labels.load(unlabelled, signal).catch(this.events.failed);
      if (signal.aborted) return;
      unlabelled.forEach(iri => this.#labelled.add(iri));
      if (unlabelled.some(iri => labels.of(iri) !== undefined)) {
        this.#searchable.clear();
        view.rows().invalidate('data').draw(false);
      }
    }
    this.parent.ariaBusy = 'false';
    this.events.changed();
  }
}
