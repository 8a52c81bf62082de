/** A map as CSV: one row per pixel, from the south-west corner eastward. docs/sharing.md lists the columns. */
import { describeOptions } from '../../data/options';
import { type Column, flagsIn, STATUSES } from '../results';
import { columnsOf } from './columns';
import { describeSettings, type MapExport, seedOf } from './record';

const formatted = (value: number | undefined): string =>
  value === undefined || Number.isNaN(value) ? '' : String(Number(value.toPrecision(6)));

/** Quoted where need be, and never in a form that a spreadsheet would run as a formula. */
export function textCell(text: string): string {
  const inert = /^\s*[=+\-@]|^[\t\r]/.test(text) ? `'${text}` : text;
  return /[",;\t\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/** The heading, then a row of the grid at a time. */
export function* csvPieces(own: MapExport): Generator<string> {
  const { grid, variable, options, analysis } = own;
  const { map } = analysis;
  const { main, more } = columnsOf(analysis);
  const { lonLat } = grid;
  const last = [
    'intervals',
    'variable',
    'preparation',
    'settings',
    'seed',
    ...(lonLat ? ['lon', 'lat'] : []),
  ];
  yield `${['x', 'y', ...main, 'status', 'flags', ...more, ...last].join()}\n`;
  const origin = [
    ...[variable.name, describeOptions(options), describeSettings(analysis)].map(textCell),
    seedOf(own),
  ].join();
  for (const [row, y] of grid.y.entries()) {
    const lines = Array.from(grid.x, (x, column) => {
      const pixel = row * grid.x.length + column;
      const cells = (names: Column[]): string =>
        names.map((name) => formatted(map.columns[name]?.[pixel])).join();
      const status = STATUSES[map.status[pixel]];
      const flags = flagsIn(map.flags[pixel]).join(' ');
      const place = lonLat
        ? [lonLat.lon[pixel], lonLat.lat[pixel]].map((angle) => Number(angle.toFixed(5)))
        : [];
      return `${[x, y, cells(main), status, flags, cells(more), status === 'ok' ? map.intervals : '', origin, ...place].join()}\n`;
    });
    yield lines.join('');
  }
}
