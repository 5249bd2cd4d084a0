import { request, showProblem } from './common.js';

const PERIOD_MS = 2000;
const live = document.getElementById('live-switch');

async function refresh() {
  if (live.control.checked && !document.hidden) {
    try {
      const options = { headers: { Accept: 'text/html' }, signal: AbortSignal.timeout(5 * PERIOD_MS) };
      const page = new DOMParser().parseFromString(await (await request(location.href, options)).text(), 'text/html');
      document.getElementById('live').replaceChildren(...page.getElementById('live').childNodes);
      showProblem('');
    } catch (error) {
      showProblem(`These figures are out of date. ${error.message}`);
    }
  }
  setTimeout(refresh, PERIOD_MS);
}

live.hidden = false;
setTimeout(refresh, PERIOD_MS);
