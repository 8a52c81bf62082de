/** GHCN-Daily's own text files, whose columns have fixed places and no headings, as tables. */
import { Refusal } from '../refusal';
import type { ByteSource } from '../source';
import { piecesOf } from './encoding';
import type { Sheet } from './sheet';

/** Station, year, month and element, and then a value and three flags for each of 31 days. */
const MONTH = /^([A-Z]{2}[\w-]{9})(\d{4})(0[1-9]|1[0-2])([\w*]{4})(?=(?:[ \d-]{4}\d...){30})/;
const STATION =
  /^([A-Z]{2}[\w-]{9}) ([ \d-]{3}\.\d{4}) ([ \d-]{4}\.\d{4}) ([ \d-]{4}\.\d) .. (.{0,30})/;
const [FIRST_DAY, DAY_WIDTH, VALUE_WIDTH, QUALITY_FLAG] = [21, 8, 5, 6];
const MISSING = '-9999';

function eachLine(
  source: ByteSource,
  layout: RegExp,
  visit: (parts: string[], line: string) => void,
): void {
  let [held, number] = ['', 0];
  const take = (line: string): void => {
    number++;
    const parts = layout.exec(line);
    if (parts) visit(parts.slice(1), line);
    else if (line.trim()) throw new Refusal(`line ${number} is not laid out as GHCN-Daily’s are`);
  };
  for (const piece of piecesOf(source, 'utf-8')) {
    const lines = (held + piece).split('\n');
    held = lines.pop() ?? '';
    lines.forEach(take);
    if (held.length > 1000) take('too long');
  }
  take(held);
}

const daysOf = (source: ByteSource): Sheet => ({
  name: '',
  notes: ['GHCN-Daily’s values stay in tenths, and those that failed its checks are left out.'],
  decimal: 'point',
  headingLine: 1,
  scan(visit): void {
    let row = 1;
    visit(['station', 'date', 'element', 'value'], row);
    eachLine(source, MONTH, ([station, year, month, element], line) => {
      for (let day = 1; day <= 31; day++) {
        const at = FIRST_DAY + (day - 1) * DAY_WIDTH;
        const value = line.slice(at, at + VALUE_WIDTH).trim();
        if (!value || value === MISSING || line.charAt(at + QUALITY_FLAG).trim()) continue;
        visit([station, `${year}-${month}-${String(day).padStart(2, '0')}`, element, value], ++row);
      }
    });
  },
});

const stationsOf = (source: ByteSource): Sheet => ({
  name: '',
  notes: [],
  decimal: 'point',
  headingLine: 1,
  scan(visit): void {
    let row = 1;
    visit(['station', 'latitude', 'longitude', 'elevation', 'name'], row);
    eachLine(source, STATION, (parts) => visit(parts, ++row));
  },
});

/** A `.dly` file or `ghcnd-stations.txt`, known by its start. Undefined for any other text. */
export function readGhcn(source: ByteSource, lead: string): Sheet[] | undefined {
  if (MONTH.test(lead)) return [daysOf(source)];
  return STATION.test(lead) ? [stationsOf(source)] : undefined;
}
