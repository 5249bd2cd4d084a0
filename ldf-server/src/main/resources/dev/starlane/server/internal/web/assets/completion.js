import { element, folded } from './common.js';
import { placeBetween } from './place.js';
import { IRI_CHAR, KEYWORDS, NAME_CHAR, tokens, written } from './syntax.js';

/** The server is asked only once the typing pauses. */
const PAUSE_MS = 120;
const LONGEST_TYPED = 300;
const WORD = `(?:${NAME_CHAR}|-)`;
/** What is typed so far of an IRI, a variable, a prefixed name, or a label. */
const TYPED = new RegExp(
  String.raw`(?:<(?<iri>\p{L}${IRI_CHAR}*)|(?<variable>[?$]${NAME_CHAR}*)|(?<prefix>${WORD}*):(?<local>(?:\.*${WORD})*)|${WORD}*)$`, 'u');
const EARLIER_WORD = new RegExp(String.raw`(?<=^|[\s({\[,;/|^=])(\p{L}${WORD}*) $`, 'u');
const REST_OF_IRI = new RegExp(`^${IRI_CHAR}*>`, 'u');
const REST_OF_NAME = new RegExp(`^${WORD}*`, 'u');
/** Words that are not the start of a label, though they are no keywords. */
const CONSTANTS = ['A', 'TRUE', 'FALSE'];

/** The text at the cursor that a suggestion would replace. */
function typedAt(editor) {
  const { line, ch } = editor.getCursor();
  const text = editor.getLine(line);
  const { 0: last, groups } = text.slice(Math.max(0, ch - LONGEST_TYPED), ch).match(TYPED);
  let start = ch - last.length;
  const bare = Object.values(groups).every(group => group === undefined);
  while (bare && last) {
    const earlier = text.slice(Math.max(0, start - LONGEST_TYPED), start).match(EARLIER_WORD);
    if (!earlier || [...KEYWORDS, ...CONSTANTS].includes(earlier[1].toUpperCase())) break;
    start -= earlier[0].length;
  }
  const rest = last && text.slice(ch).match(groups.iri ? REST_OF_IRI : REST_OF_NAME)?.[0];
  return { ...groups, bare, text: text.slice(start, ch), from: { line, ch: start }, to: { line, ch: ch + (rest?.length ?? 0) } };
}

/** Whether the list may open unasked. It takes the Enter key, so it stays away from what may become a keyword or a number. */
function invites(typed, place) {
  if (typed.variable) return typed.variable.length > 1 && place.keyword;
  if (!typed.bare) return true;
  const reserved = place.keyword ? [...KEYWORDS, ...CONSTANTS] : CONSTANTS;
  return /^\p{L}./u.test(typed.text) && !reserved.some(word => word.startsWith(typed.text.toUpperCase()));
}

/** Shows suggestions while a query is typed, and on Ctrl+Space. */
export class Completion {
  #asking = new AbortController();
  #chosen = null;

  constructor(editor, suggestions, note) {
    Object.assign(this, { editor, suggestions, note, mirror: editor.mirror });
    const { mirror } = this;
    mirror.addKeyMap({
      'Ctrl-Space': () => this.#open(true),
      Esc: () => this.#close(),
    });
    let typing = false;
    mirror.on('change', (_, { origin }) => {
      typing = ['+input', '*compose'].includes(origin) || (origin === '+delete' && Boolean(mirror.state.completionActive));
    });
    mirror.on('cursorActivity', () => {
      if (typing) this.#open(false);
      else this.#close();
      typing = false;
    });
    mirror.on('blur', () => this.#asking.abort());
  }

  #close() {
    this.#asking.abort();
    this.mirror.closeHint();
  }

  async #open(asked) {
    this.#close();
    const { mirror } = this;
    const typed = typedAt(mirror);
    const query = mirror.getValue();
    const before = query.slice(0, mirror.indexFromPos(typed.from));
    const after = query.slice(mirror.indexFromPos(typed.to));
    const place = before.endsWith('@') || mirror.somethingSelected() ? null : placeBetween(before, after);
    if (!place || !(asked || invites(typed, place))) return;
    const prefixes = this.editor.prefixes();
    this.#chosen = null;
    if (place.role === 'prefix') {
      const start = folded(typed.text);
      return this.#show(typed, [...this.editor.known].filter(([prefix]) => `${prefix}:`.startsWith(start))
        .map(([prefix, namespace]) => ({ text: `${prefix}: <${namespace}>` })));
    }
    if (typed.variable || place.role === 'variable') {
      const names = new Set(tokens(`${before} ${after}`).filter(token => token.kind === 'variable').map(token => token.text));
      return this.#show(typed, [...names].filter(name => name.startsWith(typed.text)).map(text => ({ text })));
    }
    const [namespace, text] = typed.iri ? typed.iri.match(/^(.*[/#:]|)(.*)$/).slice(1)
      : [typed.bare ? '' : prefixes.get(typed.prefix), typed.local ?? typed.text];
    if (namespace === undefined) return;
    const wish = { ...place, namespace, text, prefixes };
    const show = () => this.#show(typed, this.suggestions.known(wish).map(({ iri, label }) => ({ text: written(iri, prefixes), label })));
    show();
    await this.#learn(wish, show);
  }

  async #learn(wish, show) {
    const mine = this.#asking = new AbortController();
    const box = this.mirror.getWrapperElement();
    box.ariaBusy = 'true';
    await new Promise(resolve => { setTimeout(resolve, PAUSE_MS); });
    const note = mine.signal.aborted ? '' : await this.suggestions.learn(wish, mine.signal);
    if (mine === this.#asking) box.ariaBusy = 'false';
    if (mine.signal.aborted) return;
    this.note.textContent = note;
    show();
  }

  #show({ text: typed, from, to }, entries) {
    // What is complete already needs no list, and Enter then begins a new line.
    if (!entries.length || entries.some(entry => entry.text === typed)) return this.mirror.closeHint();
    const list = entries.map(({ text, label }) => ({
      text,
      render: item => item.append(...label ? [element('bdi', {}, label), ' '] : [], element('code', {}, text)),
    }));
    const data = { list, from, to, selectedHint: Math.max(0, list.findIndex(entry => entry.text === this.#chosen)) };
    this.mirror.showHint({
      hint: () => data,
      completeSingle: false,
      updateOnCursorActivity: false,
      extraKeys: { Esc: () => this.#close() },
    });
    // A longer list may arrive after the arrow keys have been used, and must not change what Enter takes.
    Yasqe.on(data, 'select', entry => { this.#chosen = entry.text; });
    Yasqe.on(data, 'pick', () => this.editor.declarePrefixes());
  }
}
