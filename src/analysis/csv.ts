/** A map as CSV: one row per pixel, from the south-west corner eastward. docs/command-line.md lists the columns. */
import type { Dataset } from '../data/dataset';
import { type DataOptions, describeOptions } from '../data/options';
import { MAPPABLE_MODELS } from '../estimator/diagnostics';
import type { Prior } from '../processes/prior';
import { quantitiesUnder } from './quantities';
import {
  type Column,
  flagsIn,
  type MapResult,
  PARAMETERS,
  type Quantity,
  STATUSES,
} from './results';

const formatted = (value: number | undefined): string =>
  value === undefined || Number.isNaN(value) ? '' : String(Number(value.toPrecision(6)));

/** Quoted where need be, and never in a form that a spreadsheet would run as a formula. */
export function textCell(text: string): string {
  const inert = /^\s*[=+\-@]|^[\t\r]/.test(text) ? `'${text}` : text;
  return /[",;\t\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

export function* csvLines(
  map: MapResult,
  { grid, variable }: Dataset,
  prior: Prior,
  options: DataOptions,
): Generator<string> {
  const quantities = quantitiesUnder(prior);
  const isParameter = (name: Quantity): boolean => PARAMETERS.some((own) => own === name);
  const main: Column[] = [...quantities.filter(isParameter), 'chi', 'chi_empirical'];
  const checks: Column[] = [
    'p_dependent',
    'effective_fields',
    ...MAPPABLE_MODELS.map((id) => `p_${id}` as const),
    'misfit_p',
  ];
  const more: Column[] = [
    ...quantities.filter((name) => !main.includes(name)),
    ...quantities.flatMap((name) => [`${name}_lower`, `${name}_upper`] as const),
    ...checks.filter((name) => map.columns[name]),
  ];
  yield `${['x', 'y', ...main, 'status', 'flags', ...more, 'intervals', 'variable', 'preparation'].join()}\n`;
  const origin = [variable.name, describeOptions(options)].map(textCell);
  for (let pixel = 0; pixel < map.status.length; pixel++) {
    const cells = (names: Column[]): string[] =>
      names.map((name) => formatted(map.columns[name]?.[pixel]));
    const place = [grid.x[pixel % grid.x.length], grid.y[Math.floor(pixel / grid.x.length)]];
    const status = STATUSES[map.status[pixel]];
    const flags = flagsIn(map.flags[pixel]).join(' ');
    yield `${[...place, ...cells(main), status, flags, ...cells(more), status === 'ok' ? map.intervals : '', ...origin].join()}\n`;
  }
}
