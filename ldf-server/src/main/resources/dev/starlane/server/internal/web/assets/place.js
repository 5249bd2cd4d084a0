import { tokens } from './syntax.js';

/** Stands where the cursor is. No token but a string or a comment can hold it. */
const CURSOR = '\0';
const WANTED = '?_wanted';
const [SUBJECT, PREDICATE, OBJECT, DONE] = [0, 1, 2, 3];
const TERMS = ['literal', 'iri', 'variable', 'name', 'word', 'UNDEF', CURSOR];
const OPENING = ['{', '(', '[', '<<', '<<(', '{|'];
const CLOSING = ['}', ')', ']', '>>', ')>>', '|}'];
const LEADS_TO_CLASS = /(^a|[/|(]\s*a|rdf:type|-ns#type|[:#](subClassOf|equivalentClass|domain|range))[>*+?)\s]*$/;
const LEADS_TO_PREDICATE = /[:#](subPropertyOf|equivalentProperty|inverseOf|onProperty)[>*+?)\s]*$/;

/**
 * Says what can stand between two parts of a query, or returns null inside a string or a comment.
 *
 * - role: predicate, class, resource, datatype, prefix, or variable where no IRI can stand
 * - keyword: whether a keyword or a function could stand there too
 * - sample: a pattern and its variable, whose values are terms that fit the patterns around the place
 */
export function placeBetween(before, after) {
  const reader = new Reader(before + CURSOR + after);
  return reader.cursor && describe(reader.cursor, reader.triples.filter(triple => !text(triple).includes(CURSOR)));
}

/** Follows the brackets and triple patterns of a query, and passes over whatever makes no sense. */
class Reader {
  triples = [];
  cursor = null;
  /** One for each open bracket. A kind is clauses, pattern, path, list, expression or values. */
  frames = [{ kind: 'clauses', variables: [] }];

  constructor(query) {
    this.query = query;
    let previous = null;
    for (const token of tokens(query)) {
      const frame = this.frames.at(-1);
      if (token.kind === CURSOR) {
        this.cursor = { ...frame, previous, variables: [...frame.variables], groups: this.frames.map(each => each.group) };
      }
      if (previous === '^^') this.addDatatype(frame, token);
      else if (frame.kind === 'values' && '()'.includes(token.kind)) continue;
      else if (OPENING.includes(token.kind)) this.frames.push(this.opened(frame, token));
      else if (CLOSING.includes(token.kind)) this.close(token);
      else if (TERMS.includes(token.kind)) this.addTerm(frame, token);
      else this.addOther(frame, token);
      previous = token.kind;
    }
  }

  opened(parent, { kind, start }) {
    const { group, graph, remote, keyword, variables } = parent;
    const frame = { start, group, graph, remote, variables: [], slot: SUBJECT, predicate: '' };
    if (kind === '{' && keyword === 'VALUES') return { ...frame, kind: 'values', variables, column: 0 };
    if (kind === '{') {
      return { ...frame, kind: 'pattern', group: start, graph: keyword === 'GRAPH' ? parent.named : graph, remote: remote || keyword === 'SERVICE' };
    }
    if (kind.startsWith('<<')) return { ...frame, kind: 'pattern', group: null };
    if (kind !== '(') return { ...frame, kind: 'pattern', slot: PREDICATE, subject: `?_blank${start}`, blank: true };
    if (parent.kind === 'path' || (parent.kind === 'pattern' && !keyword)) {
      return { ...frame, kind: parent.kind === 'path' || parent.slot === PREDICATE ? 'path' : 'list' };
    }
    return { ...frame, kind: 'expression', variables };
  }

  close({ kind, end }) {
    if (this.frames.length === 1) return;
    const frame = this.frames.pop();
    const parent = this.frames.at(-1);
    if (kind === '}' || frame.kind === 'expression') {
      parent.slot = SUBJECT;
      if (kind === '}' || (parent.kind === 'pattern' && parent.keyword !== 'VALUES')) parent.keyword = null;
    } else {
      this.addTerm(parent, { text: frame.blank ? frame.subject : this.query.slice(frame.start, end) });
    }
  }

  addTerm(frame, { kind, text: term }) {
    if (frame.kind === 'values') frame.column++;
    else if (kind === 'variable') frame.variables.push(term);
    if (frame.kind !== 'pattern') return;
    if (frame.keyword) frame.named = term;
    else if (frame.slot === SUBJECT) Object.assign(frame, { subject: term, predicate: '', slot: PREDICATE });
    else if (frame.slot === PREDICATE) Object.assign(frame, { predicate: frame.predicate + term, slot: OBJECT });
    else if (frame.slot === OBJECT) {
      this.triples.push(frame.triple = { ...frame, triple: null, object: term });
      frame.slot = DONE;
    }
  }

  addDatatype(frame, datatype) {
    if (frame.slot === DONE) frame.triple.object += `^^${datatype.text}`;
  }

  addOther(frame, { kind }) {
    if (/^[A-Z]/.test(kind)) {
      if (kind === 'SELECT') frame.kind = 'clauses';
      if (kind === 'VALUES') frame.variables = [];
      if (!['SILENT', 'NAMED'].includes(kind)) frame.keyword = kind;
    } else if (kind === '.') Object.assign(frame, { slot: SUBJECT, keyword: null });
    else if (kind === ';') Object.assign(frame, { slot: PREDICATE, predicate: '' });
    else if (kind === ',') frame.slot = OBJECT;
    else if ('/|^!*+?'.includes(kind) && [PREDICATE, OBJECT].includes(frame.slot)) {
      frame.predicate += kind;
      if ('/|'.includes(kind)) frame.slot = PREDICATE;
    }
  }
}

function text({ subject, predicate, object, graph }) {
  return graph ? `GRAPH ${graph} { ${subject} ${predicate} ${object} }` : `${subject} ${predicate} ${object} .`;
}

function roleAfter(predicate) {
  if (LEADS_TO_CLASS.test(predicate)) return 'class';
  return LEADS_TO_PREDICATE.test(predicate) ? 'predicate' : 'resource';
}

function describe(cursor, triples) {
  const { kind, slot, keyword, subject, predicate, graph, previous, variables } = cursor;
  const using = term => triples.filter(triple => !triple.remote && [triple.subject, triple.predicate, triple.object].includes(term));
  // Patterns in other branches, such as an OPTIONAL beside this one, say nothing about this place.
  const around = term => using(term).filter(triple => cursor.groups.includes(triple.group));
  const sample = (variable, patterns) => cursor.remote || !patterns.length ? null : { variable, pattern: patterns.map(text).join(' ') };

  if (previous === '^^') return { role: 'datatype' };
  if (previous === 'PREFIX') return { role: 'prefix' };
  if (kind === 'clauses') return { role: ['DESCRIBE', 'FROM'].includes(keyword) ? 'resource' : 'variable', keyword: true };
  if (kind === 'path') return { role: 'predicate' };
  if (kind === 'list') return { role: 'resource' };
  if (kind === 'expression' || kind === 'values') {
    const variable = kind === 'values' ? variables[cursor.column % variables.length] : variables.at(-1);
    const uses = around(variable).length ? around(variable) : using(variable).slice(0, 1);
    const roles = uses.map(use => use.predicate === variable ? 'predicate' : roleAfter(use.object === variable ? use.predicate : ''));
    return { role: roles.find(role => role !== 'resource') ?? 'resource', keyword: true, sample: sample(variable, uses) };
  }
  if (keyword || slot === SUBJECT) return { role: 'resource', keyword: true };
  if (slot === DONE) return { role: 'variable', keyword: true };
  const named = !/^[?$]/.test(subject);
  const known = named ? [] : around(subject);
  if (slot === OBJECT) {
    const role = roleAfter(predicate);
    // The classes are known in the order of their sizes, which a sample of all instances would only spoil.
    if (role === 'class' && !named && !known.length) return { role };
    return { role, sample: sample(WANTED, [...known, { subject, predicate, object: WANTED, graph }]) };
  }
  const last = { subject, predicate: WANTED, object: '?_value', graph };
  if (predicate.endsWith('/')) {
    const step = { subject, predicate: predicate.slice(0, -1), object: '?_step', graph };
    return { role: 'predicate', sample: sample(WANTED, [...known, step, { ...last, subject: step.object }]) };
  }
  return { role: 'predicate', sample: !predicate && (named || known.length) ? sample(WANTED, [...known, last]) : null };
}
