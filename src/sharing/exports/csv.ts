/** A map as CSV: a row for each station, or for each pixel from the south-west corner eastward. docs/command-line.md lists the columns. */
import { type Layout, sitesOf } from '../../data/dataset';
import { describeOptions } from '../../data/options';
import { flagsIn } from '../../results/map';
import type { Column } from '../../results/row';
import { STATUSES } from '../../results/status';
import { columnsOf } from './columns';
import { describeSettings, type MapExport, seedOf } from './record';

/** R and pandas both read Inf. */
export function numberCell(value: number | undefined, digits: number = 6): string {
  if (value === undefined || Number.isNaN(value)) return '';
  return Number.isFinite(value)
    ? String(Number(value.toPrecision(digits)))
    : value > 0
      ? 'Inf'
      : '-Inf';
}

/** Quoted where need be, and never in a form that a spreadsheet would run as a formula. */
export function textCell(text: string): string {
  const inert = /^\s*[=+\-@]|^[\t\r]/.test(text) ? `'${text}` : text;
  return /[",;\t\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/** The columns that only some layouts have. */
function extraColumns(layout: Layout): {
  names: string[];
  at: (site: number) => (string | number)[];
} {
  const { idOf, lonLat } = sitesOf(layout);
  if (idOf) return { names: ['station'], at: (site) => [textCell(idOf(site))] };
  if (!lonLat) return { names: [], at: () => [] };
  return {
    names: ['lon', 'lat'],
    at: (site) => [lonLat.lon[site], lonLat.lat[site]].map((angle) => Number(angle.toFixed(5))),
  };
}

const LINES_PER_PIECE = 500;

/** The heading, then some lines at a time. */
export function* csvPieces(exported: MapExport): Generator<string> {
  const { variable, options, analysis } = exported;
  const { map } = analysis;
  const { main, more, newer } = columnsOf(analysis);
  const [{ positionOf }, extra] = [sitesOf(exported), extraColumns(exported)];
  const last = [
    'intervals',
    'variable',
    'preparation',
    'settings',
    'seed',
    ...extra.names,
    ...newer,
  ];
  yield `${['x', 'y', ...main, 'status', 'flags', ...more, ...last].join()}\n`;
  const origin = [
    ...[variable.name, describeOptions(options), describeSettings(analysis)].map(textCell),
    seedOf(exported),
  ].join();
  function lineOf(site: number): string {
    const cells = (names: Column[]): string =>
      names.map((name) => numberCell(map.columns[name]?.[site])).join();
    const [status, flags] = [STATUSES[map.status[site]], flagsIn(map.flags[site]).join(' ')];
    const known = positionOf(site).map((value) => (Number.isNaN(value) ? '' : value));
    return `${[...known, cells(main), status, flags, cells(more), status === 'ok' ? map.intervals : '', origin, ...extra.at(site), ...newer.map((name) => cells([name]))].join()}\n`;
  }
  for (let first = 0; first < map.status.length; first += LINES_PER_PIECE)
    yield Array.from({ length: Math.min(LINES_PER_PIECE, map.status.length - first) }, (_, i) =>
      lineOf(first + i),
    ).join('');
}
