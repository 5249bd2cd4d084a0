import { counted, element } from './common.js';
import { dateAt, irisIn, numberOf, yearOf } from './terms.js';

const MOST_BARS = 50;
const BAR_HEIGHT_PX = 22;
const MOST_LABEL_CHARS = 28;
const COLOURS = ['--accent', '--second', '--literal', '--bad', '--quiet'];

/** Whether a column has a value under this reading, and no term without one. */
const holds = (rows, column, read) => rows.some(row => row[column]) && rows.every(row => !row[column] || !Number.isNaN(read(row[column])));

export function numericColumns({ columns, rows }) {
  return [...columns.keys()].filter(column => holds(rows, column, numberOf));
}

/** A bar or line chart of an answer's numeric columns, drawn by Chart.js, which is loaded for the first one. */
export class Charts {
  #chart = null;
  #turn = 0;

  constructor(parent, answer, terms) {
    Object.assign(this, { answer, terms, numeric: numericColumns(answer) });
    const { columns } = answer;
    const options = list => list.map(column => element('option', { value: column }, columns[column]));
    const select = (name, ...choices) => element('select', { name, onchange: () => this.draw(...this.last) }, ...choices);
    this.across = select('across', ...options([...columns.keys()]), element('option', { value: -1 }, 'Row number'));
    this.values = select('values', element('option', { value: -1 }, 'All numbers'), ...options(this.numeric));
    const text = [...columns.keys()].find(column => !this.numeric.includes(column));
    this.across.value = text ?? (columns.length > 1 ? 0 : -1);
    this.note = element('small', { className: 'quiet' });
    this.canvas = element('canvas', { role: 'img' });
    parent.append(
      element('p', { className: 'actions' },
        element('label', { className: 'inline' }, 'Show', this.values), element('label', { className: 'inline' }, 'by', this.across), this.note),
      element('div', { className: 'canvas' }, this.canvas));
  }

  /** The type is bar or line. */
  async draw(type, allRows) {
    this.last = [type, allRows];
    const turn = ++this.#turn;
    const across = Number(this.across.value);
    const rows = type === 'bar' ? allRows.slice(0, MOST_BARS) : allRows;
    await Promise.all([import('./chart.umd.min.js'), this.terms.labels.load(rows.flatMap(row => irisIn(row[across])))]);
    if (turn !== this.#turn) return;

    const { columns } = this.answer;
    const series = this.values.value < 0 ? this.numeric.filter(column => column !== across) : [Number(this.values.value)];
    const position = type === 'line' && [numberOf, yearOf].find(read => holds(rows, across, read));
    const points = position ? rows.filter(row => row[across]).sort((a, b) => position(a[across]) - position(b[across])) : rows;
    const names = points.map((row, i) => across < 0 ? String(i + 1) : this.terms.name(row[across]));
    const style = getComputedStyle(document.body);
    const colour = name => style.getPropertyValue(name);
    const datasets = series.map((column, i) => ({
      label: columns[column],
      data: points.map(row => position ? { x: position(row[across]), y: numberOf(row[column]) } : numberOf(row[column])),
      backgroundColor: colour(COLOURS[i % COLOURS.length]),
      borderColor: colour(COLOURS[i % COLOURS.length]),
      pointRadius: points.length > 200 ? 0 : 2.5,
      borderWidth: type === 'line' ? 2 : 0,
    }));

    this.note.textContent = rows.length < allRows.length ? `The first ${rows.length} of ${counted(allRows.length, 'row')}` : '';
    this.canvas.ariaLabel = `A ${type} chart of ${datasets.map(each => each.label).join(', ')} by ${columns[across] ?? 'row number'}`;
    this.canvas.parentNode.style.height = type === 'bar' ? `${80 + BAR_HEIGHT_PX * rows.length * Math.max(1, series.length * 0.6)}px` : '';
    Object.assign(Chart.defaults, { color: colour('--quiet'), borderColor: colour('--line') });
    this.#chart?.destroy();
    this.#chart = new Chart(this.canvas, {
      type,
      data: { labels: position ? undefined : names, datasets },
      options: chartOptions(type, names, position),
    });
  }

  close() {
    this.#turn++;
    this.#chart?.destroy();
  }
}

/** Bars lie on their side, where their names have room. */
function chartOptions(type, names, position) {
  const axis = type === 'bar' ? 'y' : 'x';
  const brief = name => name.length > MOST_LABEL_CHARS ? `${name.slice(0, MOST_LABEL_CHARS - 1)}…` : name;
  function tick(value) {
    return position === yearOf ? dateAt(value, this.max - this.min) : String(Number(value.toPrecision(12)));
  }
  const scale = position
    ? { type: 'linear', ticks: { callback: tick } }
    : { grid: { display: false }, ticks: { autoSkip: type === 'line', callback: index => brief(names[index]) } };
  return {
    animation: false,
    maintainAspectRatio: false,
    indexAxis: axis,
    interaction: { mode: 'index', axis, intersect: false },
    scales: type === 'bar' ? { x: { position: 'top' }, y: scale } : { x: scale },
    plugins: { tooltip: { callbacks: { title: ([point]) => names[point.dataIndex] } } },
  };
}
