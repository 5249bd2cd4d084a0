import { declaredPrefixes, missingDeclarations } from './syntax.js';

/** What the editor's grammar, which is SPARQL 1.1, would wrongly mark as an error. */
const SPARQL_12 = /<<|\{\||\s~|--(ltr|rtl)|^\s*VERSION\s|(TRIPLE|SUBJECT|PREDICATE|OBJECT|LANGDIR|hasLANG)\s*\(/im;

/** YASQE, taught the prefixes that a query may use without declaring them. */
export class Editor {
  constructor(parent, known, run) {
    this.known = known;
    Yasqe.defineMode('sparql-with-prefixes', config => {
      const mode = Yasqe.getMode(config, 'sparql11');
      return { ...mode, startState: () => ({ ...mode.startState(), prefixes: Object.fromEntries(known) }) };
    });
    // The stock completers ask other hosts.
    Yasqe.defaults.autocompleters = [];
    const yasqe = new Yasqe(parent, {
      value: '',
      mode: 'sparql-with-prefixes',
      editorHeight: '20rem',
      // A phone is narrower than many IRIs, which would be broken anywhere.
      lineWrapping: !matchMedia('(max-width: 40rem)').matches,
      screenReaderLabel: 'SPARQL query',
      persistenceId: null,
      createShareableLink: null,
      consumeShareLink: null,
      showQueryButton: false,
      resizeable: false,
      // Tab must leave the editor, or a keyboard is trapped in it.
      extraKeys: { 'Ctrl-Enter': run, 'Cmd-Enter': run, Tab: false, 'Shift-Tab': false },
    });
    /** The CodeMirror itself, of which a Yasqe object is only a copy. */
    this.mirror = yasqe.getWrapperElement().CodeMirror;
    this.mirror.on('changes', () => {
      yasqe.config.syntaxErrorCheck = !SPARQL_12.test(this.query());
      parent.classList.toggle('unchecked', !yasqe.config.syntaxErrorCheck);
      yasqe.checkSyntax();
    });
  }

  query() {
    return this.mirror.getValue();
  }

  /** The query's own prefixes, and then the known ones that it does not redefine. */
  prefixes() {
    const declared = declaredPrefixes(this.query());
    return new Map([...declared, ...[...this.known].filter(([prefix]) => !declared.has(prefix))]);
  }

  /**
   * Adds the PREFIX lines that the query lacks. They go into the text, so that it runs anywhere and an error's line
   * number is the one on the screen. Leading comments stay first, as they name the tab.
   */
  declarePrefixes() {
    const lines = missingDeclarations(this.query(), this.known);
    if (lines) this.mirror.replaceRange(lines, this.mirror.posFromIndex(this.query().match(/^(\s*#.*\n)*/)[0].length));
  }
}
