/** An event set as CF NetCDF, or as CSV with a row for each event and site. */
import { sitesOf } from '../../data/dataset';
import { cellCount, wrapIndex } from '../../data/fields';
import {
  type AttributeValues,
  bigEndian,
  classicPieces,
  gridContents,
  type Placed,
  siteContents,
} from '../../data/formats/write-netcdf';
import { boxAround, gridIn } from '../../data/grid';
import { describeOptions } from '../../data/options';
import { Refusal } from '../../data/refusal';
import type { EventSet } from '../../results/risk';
import { extraColumns, PIECE_BYTES, positionCells } from './csv';
import type { Written } from './files';
import type { MapFormat } from './formats';
import { placingWarning } from './grids';
import { originOf } from './levels';
import { encoded, LineWriter, numberCell } from './lines';
import type { Subject } from './record';

export const EVENT_FORMATS = ['csv', 'nc'] as const;

export function requireEventFormat(format: MapFormat): void {
  if (!EVENT_FORMATS.some((known) => known === format))
    throw new Refusal('Events are written as .csv or .nc (--out).');
}

function* csvOf(subject: Subject, { sites, values, means, rates }: EventSet): Written['pieces'] {
  const [extra, { positionOf }, lines] = [
    extraColumns(subject),
    sitesOf(subject),
    new LineWriter(),
  ];
  yield `${['event', 'rate', 'x', 'y', ...extra.names, 'value'].join()}\n`;
  const places = sites.map((site) =>
    encoded([positionCells(positionOf(site)), ...extra.at(site)].join()),
  );
  for (let event = 0, at = 0; event < means.length; event++) {
    const start = encoded(`${event + 1},${numberCell(rates?.[event])},`);
    for (const place of places) {
      lines.bytes(start);
      lines.bytes(place);
      lines.cells([values], at++);
      lines.text('\n');
    }
    if (lines.length > PIECE_BYTES) yield lines.take();
  }
  yield lines.take();
}

/** Of a variable in a classic file. */
const MOST_BYTES = 2 ** 31;

function* netcdfOf(subject: Subject, events: EventSet): Written['pieces'] {
  const [{ sites, means, rates, given, model, tau, weights, seed, unit }, { label, units }] = [
    events,
    subject.variable,
  ];
  const numbers = {
    name: 'event',
    attributes: { long_name: 'event, from the most extreme mean down' },
    values: Float64Array.from(means, (_, k) => k + 1),
  };
  const box =
    'grid' in subject
      ? boxAround(subject.grid, sites)
      : { x: 0, y: 0, width: sites.length, height: 1 };
  const { width } = sitesOf(subject).size;
  const places =
    'grid' in subject
      ? sites.map(
          (site) =>
            (Math.floor(site / width) - box.y) * box.width +
            wrapIndex((site % width) - box.x, width),
        )
      : [...sites.keys()];
  const field = new Float32Array(cellCount(box)).fill(NaN);
  if (means.length * field.byteLength > MOST_BYTES)
    throw new Refusal(
      'The box around this area is too large for so many events in NetCDF, so write .csv (--out).',
    );

  const attributes: AttributeValues = { long_name: label, units, _FillValue: Float32Array.of(NaN) };
  const variables = [
    { name: 'value', attributes, values: new Float32Array(0), length: means.length * field.length },
  ];
  const contents =
    'grid' in subject
      ? gridContents(gridIn(subject.grid, box), numbers, variables)
      : siteContents(subject.stations, sites, numbers, variables);
  const byEvent: Placed[] = [
    {
      name: 'area_mean',
      attributes: { long_name: `mean of ${label} over the area`, units },
      values: means,
      along: [0],
    },
  ];
  if (rates)
    byEvent.push({
      name: 'rate',
      attributes: {
        long_name: `events like this one in a ${unit.slice(0, -1)}`,
        units: unit === 'years' ? 'year-1' : '1',
      },
      values: rates,
      along: [0],
    });
  yield* classicPieces(
    { ...contents, variables: [...byEvent, ...contents.variables] },
    {
      title: `Simulated extreme events of ${label}`,
      ...originOf(subject),
      settings: describeOptions({ model, tau, weights, seed }),
      tail: describeOptions(events.tail),
      ...(given && {
        given: `${given.value} at ${sitesOf(subject).positionOf(given.site).join()}`,
      }),
    },
  );
  for (let event = 0; event < means.length; event++) {
    places.forEach((place, i) => (field[place] = events.values[event * sites.length + i]));
    yield bigEndian(field);
  }
}

export function writeEvents(subject: Subject, events: EventSet, format: MapFormat): Written {
  requireEventFormat(format);
  if (format === 'csv') return { pieces: csvOf(subject, events) };
  return {
    pieces: netcdfOf(subject, events),
    warning: 'grid' in subject ? placingWarning(subject.grid, 'nc') : undefined,
  };
}
