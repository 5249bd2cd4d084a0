// Usage: node query.js URL SOURCE_TYPE QUERY_FILE...
// Writes each answer beside its query, as SPARQL results in JSON. The type "auto" lets Comunica find out.
const fs = require('node:fs');
const { pipeline } = require('node:stream/promises');
const { QueryEngine } = require('@comunica/query-sparql');

async function main([value, type, ...files]) {
  const engine = new QueryEngine();
  for (const file of files) {
    const sources = [type === 'auto' ? { value } : { type, value }];
    const result = await engine.query(fs.readFileSync(file, 'utf8'), { sources });
    const { data } = await engine.resultToString(result, 'application/sparql-results+json');
    await pipeline(data, fs.createWriteStream(`${file}.json`));
  }
}

main(process.argv.slice(2)).then(() => process.exit(0), error => {
  console.error(error);
  process.exit(1);
});
