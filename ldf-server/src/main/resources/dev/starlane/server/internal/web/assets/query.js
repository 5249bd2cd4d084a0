import { element, showProblem } from './common.js';
import { drawPlans } from './plan.js';
import { download, evaluate } from './results.js';

/** Proxies refuse URLs that are much longer. */
const MAX_URL_CHARS = 6000;
/** What the editor's grammar, which is SPARQL 1.1, would wrongly mark as an error. */
const SPARQL_12 = /<<|\{\||\s~|--(ltr|rtl)|^\s*VERSION\s|(TRIPLE|SUBJECT|PREDICATE|OBJECT|LANGDIR|hasLANG)\s*\(/im;

const byId = id => document.getElementById(id);
const form = byId('query');
const dataset = form.dataset.dataset;
let planning = new AbortController();
let running = new AbortController();

function createEditor() {
  // The stock completers ask other hosts, so they are replaced with ones that know this dataset.
  Yasqe.defaults.autocompleters = ['variables'];
  for (const [stock, list] of [['property', 'known-predicates'], ['class', 'known-classes']]) {
    const get = () => Array.from(byId(list).options, option => option.value);
    Yasqe.forkAutocompleter(stock, { name: list, bulk: true, get });
  }
  const value = form.elements.query.value;
  form.elements.query.remove();
  return new Yasqe(byId('editor'), {
    value,
    editorHeight: '20rem',
    screenReaderLabel: 'SPARQL query',
    persistenceId: null,
    createShareableLink: null,
    consumeShareLink: null,
    showQueryButton: false,
    resizeable: false,
    // Tab must leave the editor, or a keyboard is trapped in it.
    extraKeys: { 'Ctrl-Enter': run, 'Cmd-Enter': run, Tab: false, 'Shift-Tab': false },
  });
}

function checkSyntaxIfKnown() {
  editor.config.syntaxErrorCheck = !SPARQL_12.test(editor.getValue());
  byId('editor').classList.toggle('unchecked', !editor.config.syntaxErrorCheck);
  editor.checkSyntax();
}

async function explain() {
  planning.abort();
  const { signal } = planning = new AbortController();
  const prefixes = editor.getPrefixesFromQuery();
  const pictures = await drawPlans(dataset, editor.getValue(), byId('strategy').value, prefixes, signal)
    .catch(error => [element('p', { className: 'error' }, error.message)]);
  if (!signal.aborted) byId('plan').replaceChildren(...pictures);
}

/** Does one thing at a time at the endpoint, with a way to stop it. */
async function attempt(work) {
  running.abort();
  const mine = running = new AbortController();
  showProblem('');
  byId('stop').hidden = false;
  try {
    await work(mine.signal);
  } catch (error) {
    if (mine === running) showProblem(mine.signal.aborted ? 'Stopped.' : error.message);
  }
  if (mine === running) byId('stop').hidden = true;
}

function show(summary, view = [], buttons = []) {
  byId('summary').textContent = summary;
  byId('result').replaceChildren(...view);
  byId('downloads').replaceChildren(...buttons);
}

function run() {
  const query = editor.getValue();
  const search = `?${new URLSearchParams({ query })}`;
  history.replaceState(null, '', `${dataset}/query${search.length <= MAX_URL_CHARS ? search : ''}`);
  explain();
  if (!('sparql' in form.dataset)) return;
  attempt(async signal => {
    const started = performance.now();
    show('Running…');
    const { summary, view, formats } = await evaluate(dataset, query, editor.getPrefixesFromQuery(), signal).catch(error => {
      if (signal === running.signal) show('No answer');
      throw error;
    });
    if (signal !== running.signal) return;
    const buttons = formats.map(format =>
      element('button', { onclick: () => attempt(own => download(dataset, query, format, own)) }, format[0]));
    show(summary ? `${summary} in ${Math.round(performance.now() - started)} ms` : 'A large answer', view,
      [element('small', { className: 'quiet' }, 'Download'), ...buttons]);
  });
}

document.querySelectorAll('[data-scripted]').forEach(part => { part.hidden = false; });
const editor = createEditor();
editor.on('changes', checkSyntaxIfKnown);
checkSyntaxIfKnown();
form.onsubmit = event => {
  event.preventDefault();
  run();
};
byId('explain').onclick = explain;
byId('strategy').onchange = explain;
byId('stop').onclick = () => running.abort();
byId('example').onchange = ({ target }) => {
  if (!target.value) return;
  editor.setValue(target.value);
  run();
};
if ('given' in form.dataset) run();
else explain();
