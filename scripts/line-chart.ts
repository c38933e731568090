/** Line charts side by side over one legend, as SVG. */

export interface Scale {
  readonly title: string;
  readonly range: readonly [number, number];
  readonly ticks: readonly number[];
  readonly logarithmic?: boolean;
}

export interface Pen {
  readonly label: string;
  readonly colour: string;
  readonly dashes?: string;
}

export interface Panel {
  readonly title: string;
  readonly x: Scale;
  readonly y: Scale;
  /** One for each pen. */
  readonly lines: readonly (readonly (readonly [x: number, y: number])[])[];
}

const [WIDTH, HEIGHT, LEFT, TOP, GAP] = [350, 290, 64, 36, 20];
const [LEGEND_COLUMNS, LEGEND_ROW] = [4, 22];

function share({ range, logarithmic }: Scale, value: number): number {
  const [low, high, own] = [...range, value].map((x) => (logarithmic ? Math.log(x) : x));
  return (own - low) / (high - low);
}

const text = (x: number, y: number, words: string | number, attributes: string = 'text-anchor="middle"'): string =>
  `<text x="${x}" y="${y}" ${attributes}>${String(words).replace(/^-/, '−')}</text>`;

const stroke = (path: string, { colour, dashes = 'none' }: Pen): string =>
  `<path d="${path}" fill="none" stroke="${colour}" stroke-width="2" stroke-dasharray="${dashes}"/>`;

function drawPanel({ title, x, y, lines }: Panel, index: number, pens: readonly Pen[]): string[] {
  const across = (value: number): number => Number((WIDTH * share(x, value)).toFixed(1));
  const down = (value: number): number => Number((HEIGHT * (1 - share(y, value))).toFixed(1));
  const grid = [...x.ticks.map((t) => `M${across(t)} 0V${HEIGHT}`), ...y.ticks.map((t) => `M0 ${down(t)}H${WIDTH}`)];
  return [
    `<g transform="translate(${LEFT + index * (LEFT + WIDTH + GAP)} ${TOP})">`,
    text(0, -12, title, 'font-weight="bold"'),
    `<path d="${grid.join('')}" stroke="#e4e4e4"/>`,
    ...x.ticks.map((tick) => text(across(tick), HEIGHT + 18, tick)),
    ...y.ticks.map((tick) => text(-7, down(tick) + 4, tick, 'text-anchor="end"')),
    text(WIDTH / 2, HEIGHT + 40, x.title),
    text(-HEIGHT / 2, -44, y.title, 'text-anchor="middle" transform="rotate(-90)"'),
    // An inner svg element clips what leaves the axes.
    `<svg width="${WIDTH}" height="${HEIGHT}">`,
    ...lines.map((line, n) => stroke(`M${line.map(([a, b]) => `${across(a)},${down(b)}`).join(' ')}`, pens[n])),
    '</svg>',
    `<rect width="${WIDTH}" height="${HEIGHT}" fill="none" stroke="#777"/>`,
    '</g>',
  ];
}

export function lineChart(title: string, panels: readonly Panel[], pens: readonly Pen[]): string {
  const width = panels.length * (LEFT + WIDTH + GAP);
  const legendTop = TOP + HEIGHT + 70;
  const height = legendTop + LEGEND_ROW * Math.ceil(pens.length / LEGEND_COLUMNS);
  const legend = pens.flatMap((pen, n) => {
    const x = LEFT + ((n % LEGEND_COLUMNS) * (width - 2 * LEFT)) / LEGEND_COLUMNS;
    const y = legendTop + LEGEND_ROW * Math.floor(n / LEGEND_COLUMNS);
    return [stroke(`M${x} ${y}h34`, pen), text(x + 42, y + 4, pen.label, 'text-anchor="start"')];
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="sans-serif" font-size="13" fill="#222">`,
    `<title>${title}</title>`,
    `<rect width="${width}" height="${height}" fill="#fff"/>`,
    ...panels.flatMap((panel, n) => drawPanel(panel, n, pens)),
    ...legend,
    '</svg>\n',
  ].join('\n');
}
