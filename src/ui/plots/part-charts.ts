/** Charts of a method's parts. */
import { line, ruleX } from '@observablehq/plot';
import type { CellSize } from '../../data/grid';
import type { Part, SitesPart, TracesPart } from '../../results/parts';
import { formatNumber, headingFor, type Units } from '../format';
import { axis, BLUE, type Chart, GREY, ORANGE } from './chart';
import { classesOf, smallMaps } from './small-maps';

const CHAIN_COLOURS = [BLUE, ORANGE, '#009e73', '#cc79a7'];
/** A longer chain is thinned to about this many points, which is more than a chart is wide. */
const MOST_POINTS = 1000;

const traceCharts = ({ traces, step, burnIn }: TracesPart, units: Units): Chart[] =>
  traces.map((trace) => ({
    title: headingFor(trace, units),
    key: trace.remark ? [{ label: trace.remark }] : [],
    options: () => ({
      x: { ...axis(step), ticks: 3 },
      // A single path is asked whether it has levelled off, which only a scale from zero can show.
      y: {
        label: null,
        grid: true,
        ticks: 4,
        tickFormat: formatNumber,
        zero: trace.chains.length === 1,
      },
      marks: [
        burnIn === undefined
          ? null
          : ruleX([burnIn + 0.5], { stroke: GREY, strokeDasharray: '4 3' }),
        trace.chains.map((chain, k) =>
          line(
            chain.flatMap((value, i) =>
              i % Math.ceil(chain.length / MOST_POINTS) === 0 ? [[i + 1, value]] : [],
            ),
            {
              stroke: CHAIN_COLOURS[k % CHAIN_COLOURS.length],
              strokeWidth: trace.chains.length === 1 ? 2 : 0.6,
            },
          ),
        ),
      ],
    }),
  }));

function panelChart(
  { title, columns }: SitesPart,
  { breaks, ...size }: Required<SitesPart>['panels'],
  cell: CellSize,
): Chart {
  const classes = classesOf(
    breaks,
    breaks.map((edge) => `${edge}+`),
  );
  const panels = columns.map(({ values, title: caption }, column) => ({
    values,
    caption,
    column,
    row: 0,
  }));
  return {
    title,
    key: classes.key,
    options: (...room) => smallMaps(panels, size, cell, classes, room),
  };
}

/** None for a part that is a table, or is drawn on the map. */
export function chartsOf(part: Part, units: Units, cell: CellSize): Chart[] {
  if (part.kind === 'traces') return traceCharts(part, units);
  return part.kind === 'sites' && part.panels ? [panelChart(part, part.panels, cell)] : [];
}
