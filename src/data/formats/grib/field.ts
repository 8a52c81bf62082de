/** What the two editions of GRIB have in common. */
import { Refusal } from '../../refusal';
import type { Geometry } from './grids';
import type { Stored } from './packing';
import type { Parameter } from './parameters';

export const damaged = (what: string): Refusal =>
  new Refusal(`it is damaged, since a GRIB message has ${what}`);

/** A sound message of a kind that is not read. */
export class Unsupported extends Refusal {
  constructor(
    readonly kind: string,
    readonly remedy: string,
  ) {
    super(`it is GRIB with ${kind}, so ${remedy}`);
  }
}

const converting = (command: string): string => `convert it first with "${command}"`;

export const REMEDIES = {
  repack: converting('grib_set -r -s packingType=grid_simple IN OUT'),
  regular: converting('cdo setgridtype,regular IN OUT'),
  spectral: converting('cdo sp2gp IN OUT'),
  netcdf: converting('cdo -f nc4 copy IN OUT'),
  geotiff: converting('gdal_translate IN OUT.tif'),
  download: 'download it on a regular latitude–longitude grid instead',
};

/** Part of a message, with its octets numbered from 1, as in the WMO's Manual on Codes. */
export class Section {
  constructor(readonly bytes: Uint8Array) {}

  private require(last: number): void {
    if (last > this.bytes.length) throw damaged('a section that is too short');
  }

  part(first: number, size: number): Uint8Array {
    this.require(first + size - 1);
    return this.bytes.subarray(first - 1, first - 1 + size);
  }

  whole(first: number, size: number = 1): number {
    this.require(first + size - 1);
    let value = 0;
    for (let i = first - 1; i < first - 1 + size; i++) value = 256 * value + this.bytes[i];
    return value;
  }

  /** The first bit is the sign. */
  signed(first: number, size: number = 1): number {
    const [value, sign] = [this.whole(first, size), 2 ** (8 * size - 1)];
    return value > sign ? sign - value : value % sign;
  }

  /** All ones stand for no value. */
  lacks(first: number, size: number = 1): boolean {
    return this.whole(first, size) === 256 ** size - 1;
  }
}

export interface Level {
  /** The kind of surface, as ecCodes names it. */
  kind: string;
  units: string;
  /** None for the ground and the like, and two for a layer. */
  values: number[];
}

/** The header of one field. Times are in seconds from 1970. */
export interface Field {
  parameter: Parameter;
  level: Level;
  member: number;
  reference: number;
  /** The interval that a statistic is taken over. The end is the valid time. */
  start: number;
  end: number;
  /** Such as "accum" or "max", and empty for a moment's values. */
  statistic: string;
  geometry: Geometry;
  stored: Stored;
}

/** Year, month, day, hour, minute and second. */
export function secondsAt([year, month, day, hour, minute, second = 0]: number[]): number {
  if (month < 1 || month > 12 || day < 1 || day > 31 || hour > 24 || minute > 59 || year > 9999)
    throw damaged('an impossible date');
  return (
    new Date(0).setUTCFullYear(year, month - 1, day) / 1000 + 3600 * hour + 60 * minute + second
  );
}

/** Units of time by the codes that both editions share. */
export const SECONDS: Partial<Record<number, number>> = {
  0: 60,
  1: 3600,
  2: 86400,
  10: 10800,
  11: 21600,
  12: 43200,
};
const MONTHS: Partial<Record<number, number>> = { 3: 1, 4: 12, 5: 120, 6: 360, 7: 1200 };

export function after(time: number, count: number, unit: number, seconds: typeof SECONDS): number {
  if (count === 0) return time;
  const [date, length] = [new Date(1000 * time), seconds[unit]];
  const later = length
    ? time + count * length
    : date.setUTCMonth(date.getUTCMonth() + count * (MONTHS[unit] ?? NaN)) / 1000;
  if (!(Math.abs(later) < 2.5e11)) throw damaged('an impossible forecast step');
  return later;
}
