import { element } from './common.js';

/**
 * The editor's tabs. One that has been typed in is a draft, which the browser keeps. Each draft is stored under a key of
 * its own, so that two windows never overwrite each other's.
 */
export class Tabs {
  all = [];
  current = null;
  #closed = [];
  #loading = false;

  /** The events are shown(tab), edited(), closed(tab) and unsaved(). */
  constructor(bar, mirror, dataset, events) {
    Object.assign(this, { bar, mirror, events, scope: `starlane ${new URL(dataset, location).pathname} ` });
    this.#stored(() => Object.keys(localStorage).sort().forEach(key => this.#read(key)));
    mirror.on('changes', () => {
      if (!this.#loading) this.#edited();
    });
    addEventListener('storage', ({ key }) => {
      const tab = key && this.#read(key);
      if (tab && tab === this.current) this.#load(tab);
      this.#draw();
    });
  }

  /** Shows the draft that was shown last, if there are any. */
  resume() {
    const key = this.#stored(() => localStorage.getItem(`${this.scope}current`));
    if (this.all.length) this.show(this.all.find(tab => tab.key === key) ?? this.all.at(-1));
    return this.all.length > 0;
  }

  /** Shows the tab that holds this query, or else a new one. */
  open(query, title) {
    const same = this.all.find(tab => tab.query === query.replaceAll('\r\n', '\n'));
    if (same) this.show(same);
    else this.add(query, title);
  }

  add(query, title) {
    let number = 1;
    while (this.all.some(tab => tab.title === `Query ${number}`)) number++;
    const tab = { key: `${this.scope}draft ${Date.now()} ${Math.random()}`, title: title ?? `Query ${number}`, query };
    this.all.push(tab);
    this.show(tab);
  }

  show(tab) {
    if (this.current) Object.assign(this.current, { history: this.mirror.getHistory(), cursor: this.mirror.getCursor() });
    this.current = tab;
    this.#load(tab);
    if (tab.kept) this.#keep(tab);
    this.#draw();
    this.bar.querySelector('[aria-current]').parentNode.scrollIntoView({ block: 'nearest', inline: 'nearest' });
    this.events.shown(tab);
  }

  #close(tab) {
    const index = this.all.indexOf(tab);
    this.all.splice(index, 1);
    this.#stored(() => localStorage.removeItem(tab.key));
    if (tab.query.trim()) this.#closed.push(tab);
    this.events.closed(tab);
    if (!this.all.length) this.add('');
    else if (tab === this.current) this.show(this.all[Math.max(0, index - 1)]);
    else this.#draw();
  }

  #reopen() {
    this.all.push(this.#closed.pop());
    this.show(this.all.at(-1));
  }

  #load(tab) {
    this.#loading = true;
    this.mirror.setValue(tab.query);
    this.#loading = false;
    if (tab.history) this.mirror.setHistory(tab.history);
    else this.mirror.clearHistory();
    this.mirror.setCursor(tab.cursor ?? { line: 0, ch: 0 });
  }

  #edited() {
    this.current.query = this.mirror.getValue();
    this.#keep(this.current);
    this.#draw();
    this.events.edited();
  }

  #keep(tab) {
    tab.kept = true;
    this.#stored(() => {
      localStorage.setItem(tab.key, JSON.stringify({ title: tab.title, query: tab.query }));
      localStorage.setItem(`${this.scope}current`, tab.key);
    });
  }

  /** Takes over a stored draft. One that another window has closed stays open here, until it is closed here too. */
  #read(key) {
    const stored = key.startsWith(`${this.scope}draft `) && localStorage.getItem(key);
    if (!stored) return null;
    const { title, query } = JSON.parse(stored);
    const tab = this.all.find(each => each.key === key) ?? this.all[this.all.push({ key }) - 1];
    return Object.assign(tab, { title, query, kept: true, history: null });
  }

  /** Storage may be full or forbidden, and the tabs then last only as long as the page. */
  #stored(work) {
    try {
      return work();
    } catch {
      this.events.unsaved();
      return null;
    }
  }

  #draw() {
    const button = (properties, action, text) => element('button', {
      ...properties,
      type: 'button',
      onclick: () => {
        action();
        // The buttons are drawn anew, so the focus must be given a place.
        (properties.id === 'new-tab' ? this.mirror : this.bar.querySelector('[aria-current]')).focus();
      },
    }, text);
    const tabs = this.all.map(tab => {
      const name = tab.query.match(/^\s*#+ *(\S.*)/)?.[1] ?? tab.title;
      return element('span', { className: 'tab' },
        button({ title: name, ariaCurrent: tab === this.current ? 'true' : null }, () => this.show(tab), name),
        button({ className: 'close', ariaLabel: `Close ${name}` }, () => this.#close(tab), '×'));
    });
    this.bar.replaceChildren(...tabs,
      button({ id: 'new-tab', ariaLabel: 'New tab', title: 'New tab' }, () => this.add(''), '+'),
      button({ id: 'reopen', hidden: !this.#closed.length }, () => this.#reopen(), 'Reopen'));
  }
}
