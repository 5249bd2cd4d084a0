import { Answer } from './answer.js';
import { element } from './common.js';
import { Completion } from './completion.js';
import { Editor } from './editor.js';
import { Labels } from './labels.js';
import { drawPlans } from './plan.js';
import { Suggestions } from './suggestions.js';
import { missingDeclarations } from './syntax.js';
import { Tabs } from './tabs.js';
import { Terms } from './terms.js';

/** Proxies refuse URLs that are much longer. */
const MAX_URL_CHARS = 6000;

const byId = id => document.getElementById(id);
const form = byId('query');
const { dataset } = form.dataset;
const hasEndpoint = 'sparql' in form.dataset;
const vocabulary = JSON.parse(form.dataset.vocabulary);
const labels = new Labels(dataset);
let planning = new AbortController();

async function explain() {
  planning.abort();
  const { signal } = planning = new AbortController();
  const query = missingDeclarations(editor.query(), editor.known) + editor.query();
  const pictures = query.trim()
    ? await drawPlans(dataset, query, byId('strategy').value, editor.prefixes(), signal)
      .catch(error => [element('p', { className: 'error' }, error.message)])
    : [element('p', { className: 'card quiet' }, 'A query’s plan appears here.')];
  if (!signal.aborted) byId('plan').replaceChildren(...pictures);
}

/** The address runs the query on the screen, and no other: reloading it must not bring an older text back. */
function setAddress(query) {
  const search = query ? `?${new URLSearchParams({ query })}` : '';
  const address = new URL(`${dataset}/query${search.length <= MAX_URL_CHARS ? search : ''}`, location).href;
  if (address !== location.href) history.replaceState(null, '', address);
}

function showAnswer({ answer, query }) {
  byId('answer').replaceChildren(...answer ? [answer.root] : []);
  setAddress(answer?.query === query ? query : '');
}

/** Scrolls to the answer, unless its start is on the screen with room for a few rows. */
function revealAnswer() {
  if (byId('answer').getBoundingClientRect().top < innerHeight - 160) return;
  // On a phone, this also puts the keyboard away.
  if (matchMedia('(pointer: coarse)').matches) document.activeElement.blur();
  byId('answer').scrollIntoView({ block: matchMedia('(max-width: 57rem)').matches ? 'start' : 'nearest' });
}

async function run() {
  editor.mirror.closeHint();
  editor.declarePrefixes();
  explain();
  if (!hasEndpoint) return setAddress(editor.query());
  const tab = tabs.current;
  tab.answer?.close();
  const answer = tab.answer = new Answer(dataset, editor.query(), new Terms(dataset, editor.prefixes(), labels));
  showAnswer({ answer, query: answer.query });
  await answer.run();
  if (answer.root.isConnected) revealAnswer();
}

document.querySelectorAll('[data-scripted]').forEach(part => { part.hidden = false; });
const given = form.elements.query.value;
form.elements.query.remove();
// A key's handler runs inside a change of the editor, whose events would otherwise come after the run has begun.
const editor = new Editor(byId('editor'), new Map(vocabulary.prefixes), () => queueMicrotask(run));
new Completion(editor, new Suggestions(dataset, vocabulary, labels, hasEndpoint), byId('editor-note'));
const tabs = new Tabs(byId('tabs'), editor.mirror, dataset, {
  shown: tab => {
    showAnswer(tab);
    explain();
  },
  edited: () => setAddress(''),
  closed: tab => {
    tab.answer?.close();
    tab.answer = null;
  },
  unsaved: () => { byId('unsaved').hidden = false; },
});

form.onsubmit = event => {
  event.preventDefault();
  run();
};
byId('explain').onclick = () => {
  editor.declarePrefixes();
  explain().then(() => byId('plan').scrollIntoView({ block: 'nearest' }));
};
byId('strategy').onchange = explain;
byId('example').onchange = ({ target }) => {
  if (!target.value) return;
  tabs.open(target.value, target.selectedOptions[0].text);
  target.value = '';
  run();
};
if ('given' in form.dataset) {
  tabs.open(missingDeclarations(given, editor.known) + given);
  run();
} else if (!tabs.resume()) {
  tabs.add(given);
}
