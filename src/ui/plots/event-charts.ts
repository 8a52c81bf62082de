/** Charts of events: a cell's record, extreme fields, and what happens around an exceedance. */
import {
  dot,
  line,
  type Markish,
  type PlotOptions,
  rect,
  rectY,
  ruleX,
  ruleY,
  text,
} from '@observablehq/plot';
import type { Event, Events } from '../../analysis/closer/events';
import type { JointRisk } from '../../analysis/closer/joint-risk';
import type { Series } from '../../analysis/closer/series';
import { isDate, type VariableInfo } from '../../data/dataset';
import type { GridSize } from '../../data/fields';
import type { CellSize } from '../../data/grid';
import { formatCount, formatNumber, formatShare, withUnit } from '../format';
import { css, RAMPS } from '../map/scales';
import { axis, BLUE, type Chart, GREY, type KeyEntry, ORANGE } from './chart';

/** Days that only a model's calendar has, such as 30 February, run over into the next month. */
function dateOf(time: string): Date {
  const [year, month = 1, day = 1, hour = 0, minute = 0] = time.split(/\D/).map(Number);
  const date = new Date(Date.UTC(2000, 0, 1, hour, minute));
  date.setUTCFullYear(year, month - 1, day);
  return date;
}

export function seriesChart(
  { times, values, threshold }: Series,
  variable: VariableInfo,
  place: string,
): Chart {
  const dated = isDate(times[0]);
  const points = times.map((time, t) => ({ x: dated ? dateOf(time) : t + 1, y: values[t] }));
  const extremes = points.filter(({ y }) => y > threshold);
  return {
    title: `${withUnit(variable.label, variable.units)} at ${place}`,
    key: Number.isNaN(threshold)
      ? [{ label: 'This cell cannot be censored, so it is not used.' }]
      : [
          { label: 'censored', colour: GREY },
          {
            label: `${formatCount(extremes.length)} exceedances, above ${formatNumber(threshold)} ${variable.units}`,
            colour: ORANGE,
          },
        ],
    options: () => ({
      marginLeft: 56,
      x: dated ? { label: null } : axis('Time step'),
      y: { label: null, grid: true, ticks: 5, tickFormat: formatNumber },
      marks: [
        line(points, { x: 'x', y: 'y', stroke: GREY, strokeWidth: 1 }),
        ruleY([threshold], { stroke: ORANGE, strokeDasharray: '4 3' }),
        dot(extremes, { x: 'x', y: 'y', fill: ORANGE, r: extremes.length > 300 ? 1.5 : 3 }),
      ],
    }),
  };
}

interface Classes {
  /** The lower end of each class, ascending. Values below the first are not drawn. */
  breaks: number[];
  key: KeyEntry[];
}

function classesOf(breaks: number[], labels: string[]): Classes {
  const colourAt = (i: number): string =>
    css(RAMPS.viridis[Math.round(20 + (235 * i) / (breaks.length - 1))]);
  return { breaks, key: labels.map((label, i) => ({ label, colour: colourAt(i) })) };
}

interface Panel {
  values: ArrayLike<number>;
  /** In panels, from the top left. */
  column: number;
  row: number;
  caption?: string;
}

const [GAP, CAPTION] = [10, 16];

/** Small maps with true shapes, laid out in screen pixels. */
function smallMaps(
  panels: Panel[],
  { width, height }: GridSize,
  cell: CellSize,
  { breaks, key }: Classes,
  [across, up]: [number, number],
  marked?: number,
): PlotOptions {
  const [columns, rows] = [
    Math.max(...panels.map((own) => own.column)) + 1,
    Math.max(...panels.map((own) => own.row)) + 1,
  ];
  const scale = Math.min(
    (across / columns - GAP) / (width * cell.east),
    (up / rows - CAPTION) / (height * cell.north),
  );
  const [dx, dy] = [scale * cell.east, scale * cell.north];
  const marks = panels.map(({ values, column, row, caption }): Markish => {
    const [left, bottom] = [(column * across) / columns + 1, (row * up) / rows + height * dy + 1];
    const cornersOf = (i: number): { x1: number; x2: number; y1: number; y2: number } => {
      const [x1, y1] = [left + (i % width) * dx, bottom - Math.floor(i / width) * dy];
      return { x1, x2: x1 + dx, y1, y2: y1 - dy };
    };
    const cells = Array.from(values, (value, i) => ({
      ...cornersOf(i),
      fill: Number.isNaN(value)
        ? `${GREY}55`
        : key[breaks.findLastIndex((own) => value >= own)]?.colour,
    })).filter(({ fill }) => fill);
    const corners = { x1: 'x1', x2: 'x2', y1: 'y1', y2: 'y2' };
    return [
      rect(cells, { ...corners, fill: 'fill', shapeRendering: 'crispEdges' }),
      rect([0], {
        x1: left,
        x2: left + width * dx,
        y1: bottom,
        y2: bottom - height * dy,
        stroke: GREY,
      }),
      marked === undefined
        ? null
        : rect([cornersOf(marked)], {
            ...corners,
            fill: 'white',
            stroke: 'black',
            strokeWidth: 1.5,
          }),
      caption
        ? text([caption], {
            x: left,
            y: bottom + 3,
            text: String,
            textAnchor: 'start',
            lineAnchor: 'top',
            fontSize: 10.5,
          })
        : null,
    ];
  });
  return {
    ...{ marginLeft: 0, marginRight: 0, marginBottom: 0 },
    x: { axis: null, domain: [0, across] },
    y: { axis: null, domain: [up, 0] },
    color: { type: 'identity' },
    marks,
  };
}

export function eventsChart(events: Events, cell: CellSize, tau: number): Chart {
  const breaks = [1, 2, 5, 10, 50].map((factor) => Math.round(factor / (1 - tau)));
  const classes = classesOf(
    [1e-9, ...breaks.slice(1)],
    breaks.map((own) => `${own}+`),
  );
  const panels = (list: Event[], row: number): Panel[] =>
    list.map(({ periods, label, share }, column) => ({
      values: periods,
      column,
      row,
      caption: `${row === 0 ? label : 'simulated'}: ${formatShare(share)}`,
    }));
  return {
    title: 'The most widespread extremes: observed above, simulated below',
    key: [
      { label: 'Return period in time steps:' },
      ...classes.key,
      { label: 'Percentages are of the area.' },
    ],
    options: (...size) =>
      smallMaps(
        [...panels(events.observed, 0), ...panels(events.simulated, 1)],
        events,
        cell,
        classes,
        size,
      ),
  };
}

export function riskCharts(risk: JointRisk, cell: CellSize): Chart[] {
  const { chances, shares, meanShare, period, site } = risk;
  const breaks = [0, 0.05, 0.1, 0.25, 0.5, 0.75];
  const classes = classesOf(
    breaks,
    breaks.map((own) => (own > 0 ? `${formatShare(own)}+` : '<5%')),
  );
  const ends = ['lower', 'estimate', 'upper'] as const;
  const panels = ends.map((end, column) => ({
    values: chances.map((own) => own[end]),
    column,
    row: 0,
    caption: end === 'estimate' ? end : `${end} 95% credible`,
  }));
  const bins = Array.from({ length: 20 }, (_, i) => ({
    x1: i / 20,
    x2: (i + 1) / 20,
    y: shares.filter((share) => Math.min(19, Math.floor(20 * share)) === i).length / shares.length,
  }));
  return [
    {
      title: `Chance of passing the ${formatCount(period)}-step level too`,
      key: classes.key,
      options: (...size) => smallMaps(panels, risk, cell, classes, size, site),
    },
    {
      title: 'How much of the area at once',
      key: [
        { label: `${formatCount(shares.length)} simulated events`, colour: BLUE },
        { label: 'mean', colour: ORANGE },
      ],
      options: () => ({
        x: { ...axis('Share of the area'), domain: [0, 1], ticks: 5, tickFormat: '%' },
        y: { ...axis('Share of events'), grid: true, ticks: 4, tickFormat: '%' },
        marks: [
          rectY(bins, { x1: 'x1', x2: 'x2', y: 'y', fill: BLUE, inset: 0.5 }),
          ruleX([meanShare.estimate], { stroke: ORANGE, strokeWidth: 2 }),
        ],
      }),
    },
  ];
}
