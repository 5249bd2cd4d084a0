import { counted, element, request, split } from './common.js';
import { tokens, written } from './syntax.js';

const SVG = 'http://www.w3.org/2000/svg';
const SITES = {
  server: 'On the server',
  client: 'On the client',
  tpf: 'On the server, through TPF',
  brtpf: 'On the server, through brTPF',
};

/** The other strategies place only basic graph patterns. */
const PLACING_PARTS = ['auto', 'server'];

/** Returns pictures of a query's plan: its tree, and the stars of each basic graph pattern that is placed alone. */
export async function drawPlans(dataset, query, strategy, prefixes, signal) {
  const json = async (url, options) => (await request(url, { ...options, signal })).json();
  if (PLACING_PARTS.includes(strategy)) {
    const { lines, patterns } = await json(`${dataset}/query/tree?strategy=${strategy}`, { method: 'POST', body: query });
    return [element('ul', { className: 'card tree' }, ...lines.map(line => drawLine(line, prefixes))),
      ...patterns.map(plan => lanes(plan.steps, prefixes))];
  }
  const pictures = [];
  for (const { bgp, graph, note } of await json(`${dataset}/query/patterns`, { method: 'POST', body: query })) {
    if (note) pictures.push(element('p', { className: 'quiet' }, note));
    if (!bgp) continue;
    const plan = await json(`${dataset}/plan?${new URLSearchParams({ bgp, graph, strategy })}`);
    pictures.push(lanes(plan.steps, prefixes));
  }
  return pictures.length ? pictures : [element('p', { className: 'card' }, 'The query has no triple patterns.')];
}

/** The server shortens IRIs only by the prefixes that the query declares. */
function shortened(text, prefixes) {
  return tokens(text).filter(token => token.kind === 'iri').reduceRight(
    (rest, iri) => rest.slice(0, iri.start) + written(iri.text.slice(1, -1), prefixes) + rest.slice(iri.end), text);
}

function drawLine({ depth, text, site, reason }, prefixes) {
  const line = reason
    ? element('li', { className: `place ${site === 'SERVER' ? 'server' : 'client'}` },
      element('strong', {}, text), element('p', { className: 'quiet reason' }, reason))
    : element('li', {}, shortened(text, prefixes));
  line.ariaLevel = depth + 1;
  line.style.setProperty('--depth', depth);
  return line;
}

function lanes(steps, prefixes) {
  if (!steps.length) return element('p', { className: 'card' }, 'Nothing runs: the statistics rule out any solution.');
  return element('div', { className: 'card lanes' },
    element('div', { className: 'sides', ariaHidden: 'true' },
      element('span', { className: 'client' }, 'Client'), element('span', { className: 'server' }, 'Server')),
    element('ol', {}, ...steps.map((step, index) => drawStep(step, index + 1, prefixes))));
}

function drawStep(step, number, prefixes) {
  const from = step.partitions.length ? `, from ${counted(step.partitions.length, 'partition')}` : '';
  return element('li', { className: `step ${step.site === 'client' ? 'client' : 'server'}` },
    element('p', { className: 'site' },
      element('strong', {}, `${number}. ${SITES[step.site] ?? step.site}${from}`),
      element('span', { className: 'quiet' }, `about ${counted(step.estimatedRows, 'row')}`)),
    drawStar(step.patterns, prefixes),
    element('p', { className: 'quiet reason' }, step.reason));
}

function drawStar(patterns, prefixes) {
  const short = term => term.startsWith('<') ? split(term.slice(1, -1), prefixes).join('') : term;
  const triples = patterns.map(pattern => pattern.match(/^("(?:[^"\\]|\\.)*"\S*|\S+) (\S+) (.*)$/s).slice(1).map(short));
  const rays = document.createElementNS(SVG, 'svg');
  const path = rays.appendChild(document.createElementNS(SVG, 'path'));
  const middle = triples.length / 2;
  path.setAttribute('d', triples.map((_, i) => `M0 ${middle}C1 ${middle} 1 ${i + 0.5} 2 ${i + 0.5}`).join(''));
  rays.setAttribute('viewBox', `0 0 2 ${triples.length}`);
  rays.setAttribute('preserveAspectRatio', 'none');
  rays.setAttribute('height', `${1.5 * triples.length}em`);
  rays.ariaHidden = 'true';
  return element('div', { className: 'star' },
    element('span', { className: 'hub' }, triples[0][0]),
    rays,
    element('ul', {}, ...triples.map(([, predicate, object], i) =>
      element('li', { title: patterns[i] }, `${predicate} ${object}`))));
}
