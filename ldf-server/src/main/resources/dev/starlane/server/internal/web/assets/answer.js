import { Charts, numericColumns } from './charts.js';
import { counted, element } from './common.js';
import { ask, download } from './results.js';
import { Table } from './table.js';

/** One run of a query, and all that the page shows of it. Each tab has its own. */
export class Answer {
  root = document.getElementById('answer-parts').content.firstElementChild.cloneNode(true);
  #stopper = new AbortController();
  #working = 0;
  #closed = false;
  #table = null;
  #charts = null;

  constructor(dataset, query, terms) {
    Object.assign(this, { dataset, query, terms });
    this.#part('stop').onclick = () => {
      this.#stopper.abort();
      this.#stopper = new AbortController();
    };
  }

  /** Ends when there is something to see. A large answer is counted after that. */
  async run() {
    const started = performance.now();
    this.#say('summary', 'Running…');
    const answer = await this.#attempt(signal => ask(this.dataset, this.query, signal));
    if (this.#closed) return;
    if (!answer) return this.#say('summary', 'No answer');
    const { boolean, rows, noun, count, warning, formats } = answer;
    const time = ` in ${Math.round(performance.now() - started).toLocaleString('en')} ms`;
    this.#say('warning', warning);
    this.#part('downloads').append(element('small', { className: 'quiet' }, 'Download'), ...formats.map(format =>
      element('button', { onclick: () => this.#attempt(signal => download(this.dataset, this.query, format, signal)) }, format[0])));
    if (rows?.length && answer.columns.length) this.#showRows(answer);
    if (!rows) this.#say('summary', (boolean ? 'Yes' : 'No') + time);
    else if (!count) this.#say('summary', counted(rows.length, noun) + time);
    else this.#countAll(answer);
  }

  close() {
    this.#closed = true;
    this.#stopper.abort();
    this.#table?.close();
    this.#charts?.close();
  }

  async #countAll({ rows, noun, count }) {
    const first = counted(rows.length, noun);
    this.#say('partial', `Only the first ${first} can be sorted, filtered and charted here. A download has them all.`);
    this.#say('summary', `More than ${first}, counting…`);
    const total = await this.#attempt(count, `The ${noun}s could not be counted. `);
    this.#say('summary', total === undefined ? `More than ${first}` : counted(total, noun));
  }

  #showRows(answer) {
    const views = this.#part('views');
    const failed = error => this.#say('problem', `Labels are missing. ${error.message}`);
    const changed = () => {
      const type = views.querySelector(':checked').value;
      this.#part('result').hidden = type !== 'table';
      this.#part('chart').hidden = type === 'table';
      if (type === 'table') return;
      this.#charts ??= new Charts(this.#part('chart'), answer, this.terms);
      this.#charts.draw(type, this.#table.visibleRows()).catch(error => this.#say('problem', `There is no chart. ${error.message}`));
    };
    this.#part('tools').hidden = false;
    views.hidden = !numericColumns(answer).length;
    views.onchange = changed;
    this.#table = new Table(this.#part('result'), answer, this.terms, { changed, failed });
    this.#part('filter').oninput = ({ target }) => this.#table.filter(target.value);
  }

  /** Does work at the endpoint, with a way to stop it. A failure is shown, and the result is then undefined. */
  async #attempt(work, lead = '') {
    const { signal } = this.#stopper;
    this.#say('problem', '');
    this.#working++;
    this.#part('stop').hidden = false;
    try {
      return await work(signal);
    } catch (error) {
      this.#say('problem', lead + (signal.aborted ? 'Stopped.' : error.message));
      return undefined;
    } finally {
      this.#part('stop').hidden = --this.#working === 0;
    }
  }

  #part(id) {
    return this.root.querySelector(`#${id}`);
  }

  #say(id, text) {
    Object.assign(this.#part(id), { textContent: text, hidden: !text });
  }
}
