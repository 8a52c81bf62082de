/** Charts of how an iterative method went. */
import { line, ruleX } from '@observablehq/plot';
import type { CellSize } from '../../data/grid';
import type { Findings } from '../../methods/method';
import { formatFixed, formatNumber, withUnit } from '../format';
import { LAYERS, unitOf } from '../map/layers';
import { axis, BLUE, type Chart, GREY, ORANGE } from './chart';
import { classesOf, smallMaps } from './small-maps';

const CHAIN_COLOURS = [BLUE, ORANGE, '#009e73', '#cc79a7'];
const VALUE_AXIS = { label: null, grid: true, ticks: 4, tickFormat: formatNumber };

export const traceCharts = ({ traces }: Required<Findings>['sampler'], unit: string): Chart[] =>
  traces.map(({ name, chains, rHat, effectiveSize }) => ({
    title: withUnit(LAYERS[name].title, unitOf(name, unit)),
    key: [{ label: `R-hat ${formatFixed(rHat)}, ${formatNumber(effectiveSize)} effective` }],
    options: () => ({
      x: { ...axis('Draw'), ticks: 3 },
      y: VALUE_AXIS,
      marks: chains.map((chain, k) =>
        line(
          Array.from(chain, (value, i) => [i + 1, value]),
          { stroke: CHAIN_COLOURS[k], strokeWidth: 0.6 },
        ),
      ),
    }),
  }));

export function emCharts(
  { trace, burnIn, filled }: Required<Findings>['em'],
  unit: string,
  cell: CellSize,
): Chart[] {
  const names = (['range', 'kappa', 'delta'] as const).filter((name) =>
    trace.some((estimate) => estimate[name] > 0),
  );
  const traces = names.map((name): Chart => ({
    title: withUnit(LAYERS[name].title, unitOf(name, unit)),
    options: () => ({
      x: { ...axis('Iteration'), ticks: 4 },
      y: { ...VALUE_AXIS, zero: true },
      marks: [
        ruleX([burnIn + 0.5], { stroke: GREY, strokeDasharray: '4 3' }),
        line(
          trace.map((estimate, i) => [i + 1, estimate[name]]),
          { stroke: BLUE, strokeWidth: 2 },
        ),
      ],
    }),
  }));
  function mapChart(title: string, breaks: number[], maps: [Float32Array, string][]): Chart {
    const classes = classesOf(
      breaks,
      breaks.map((edge) => `${edge}+`),
    );
    const panels = maps.map(([values, caption], column) => ({ values, caption, column, row: 0 }));
    return {
      title,
      key: classes.key,
      options: (...size) => smallMaps(panels, filled, cell, classes, size),
    };
  }
  return [
    ...traces,
    mapChart(
      `Field ${filled.field}, percentiles`,
      [0, 50, 75, 90, 95, 99],
      [
        [filled.observed, 'observed'],
        [filled.mean, 'filled in'],
      ],
    ),
    mapChart('Uncertainty', [0, 1, 3, 10, 20], [[filled.spread, 'sd, in percentiles']]),
  ];
}
