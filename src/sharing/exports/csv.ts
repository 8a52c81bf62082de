/** A map as CSV: a row for each station, or for each pixel from the south-west corner eastward. docs/command-line.md lists the columns. */
import type { Layout } from '../../data/dataset';
import { describeOptions } from '../../data/options';
import { type Column, flagsIn, STATUSES } from '../../results/results';
import { columnsOf } from './columns';
import { describeSettings, type MapExport, seedOf } from './record';

const formatted = (value: number | undefined): string =>
  value === undefined || Number.isNaN(value) ? '' : String(Number(value.toPrecision(6)));

/** Quoted where need be, and never in a form that a spreadsheet would run as a formula. */
export function textCell(text: string): string {
  const inert = /^\s*[=+\-@]|^[\t\r]/.test(text) ? `'${text}` : text;
  return /[",;\t\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/** For each site, its position, and the columns that only some layouts have. */
function placesOf(layout: Layout): {
  extra: string[];
  at: (site: number) => [number[], (string | number)[]];
} {
  if ('stations' in layout) {
    const { x, y, ids } = layout.stations;
    return { extra: ['station'], at: (site) => [[x[site], y[site]], [textCell(ids[site])]] };
  }
  const { x, y, lonLat } = layout.grid;
  return {
    extra: lonLat ? ['lon', 'lat'] : [],
    at: (site) => [
      [x[site % x.length], y[Math.floor(site / x.length)]],
      lonLat ? [lonLat.lon[site], lonLat.lat[site]].map((angle) => Number(angle.toFixed(5))) : [],
    ],
  };
}

const LINES_PER_PIECE = 500;

/** The heading, then some lines at a time. */
export function* csvPieces(exported: MapExport): Generator<string> {
  const { variable, options, analysis } = exported;
  const { map } = analysis;
  const { main, more } = columnsOf(analysis);
  const places = placesOf(exported);
  const last = ['intervals', 'variable', 'preparation', 'settings', 'seed', ...places.extra];
  yield `${['x', 'y', ...main, 'status', 'flags', ...more, ...last].join()}\n`;
  const origin = [
    ...[variable.name, describeOptions(options), describeSettings(analysis)].map(textCell),
    seedOf(exported),
  ].join();
  function lineOf(site: number): string {
    const cells = (names: Column[]): string =>
      names.map((name) => formatted(map.columns[name]?.[site])).join();
    const [status, flags] = [STATUSES[map.status[site]], flagsIn(map.flags[site]).join(' ')];
    const [position, extra] = places.at(site);
    const known = position.map((value) => (Number.isNaN(value) ? '' : value));
    return `${[...known, cells(main), status, flags, cells(more), status === 'ok' ? map.intervals : '', origin, ...extra].join()}\n`;
  }
  for (let first = 0; first < map.status.length; first += LINES_PER_PIECE)
    yield Array.from({ length: Math.min(LINES_PER_PIECE, map.status.length - first) }, (_, i) =>
      lineOf(first + i),
    ).join('');
}
