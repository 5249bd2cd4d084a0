// client.js SOURCE WARM_UP_SOURCE
// Reads a query, as a JSON string, from each line. Answers in SPARQL TSV, ending with "#done" or "#failed REASON".
'use strict';
const readline = require('readline');
const { QueryEngine } = require('@comunica/query-sparql');

const [source, warmUpSource] = process.argv.slice(2);
const print = line => process.stdout.write(`${line}\n`);

function cell(term) {
  if (!term) return '';
  // Server.js gives blank nodes these IRIs.
  if (term.termType === 'BlankNode' || (term.termType === 'NamedNode' && /^genid:|\/\.well-known\/genid\//.test(term.value))) {
    return '_:b';
  }
  if (term.termType === 'NamedNode') return `<${term.value}>`;
  return JSON.stringify(term.value) + (term.language ? `@${term.language}` : `^^<${term.datatype.value}>`);
}

async function main() {
  const engine = new QueryEngine();
  const warmUp = await engine.queryBindings('SELECT * { ?s ?p ?o } LIMIT 5000', { sources: [warmUpSource] });
  await warmUp.toArray();
  await engine.invalidateHttpCache();
  print('#done');
  for await (const line of readline.createInterface({ input: process.stdin })) {
    try {
      const result = await engine.query(JSON.parse(line), { sources: [source] });
      const rows = await result.execute();
      const { variables } = await result.metadata();
      print(variables.map(variable => `?${variable.value}`).join('\t'));
      for await (const row of rows) print(variables.map(variable => cell(row.get(variable))).join('\t'));
      print('#done');
    } catch (error) {
      print(`#failed ${JSON.stringify(error.message)}`);
    }
  }
}

main();
