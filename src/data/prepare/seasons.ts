/** Where each time step falls in the year, or in a cycle of a given length. */
import { isDate } from '../dataset';

export interface Seasons {
  /** By step: cycles since some origin, so that the fraction is the time of year. */
  cycles: Float64Array;
  /** Whether the steps are themselves the seasons, as months are. If not, a season is a twelfth of the cycle. */
  coarse: boolean;
  /** By step: its season, from 0. */
  ofStep: Uint8Array;
  /** By step: how far it is past the middle of its season, in seasons. */
  offsets: Float64Array;
  /** By season: its steps. */
  steps: number[][];
  /** The mean number of steps in a season that has any. */
  size: number;
}

/** In years, or in steps without dates. Near enough for every calendar. */
export function elapsed(times: string[]): Float64Array {
  return Float64Array.from(times, (time, t) => {
    if (!isDate(time)) return t;
    const [year, month = 1, day = 1, hour = 0] = time.split(/\D/).map(Number);
    return year + (month - 1 + (day - 1 + hour / 24) / 30.44) / 12;
  });
}

const MONTHS = 12;
/** In a cycle of up to this many steps, each is a season. */
const MOST_COARSE = 24;

/** `length` is the steps in a cycle, in place of the year. Undefined without two cycles to compare. */
export function seasonsOf(times: string[], length?: number): Seasons | undefined {
  if (!length && !(isDate(times[0]) && times[0].length >= 7)) return undefined;
  const cycles = length ? Float64Array.from(times, (_, t) => t / length) : elapsed(times);
  if (cycles[cycles.length - 1] - cycles[0] < 1.5) return undefined;
  const monthly = new Set(times.map((time) => time.slice(0, 7))).size === times.length;
  const coarse = length ? length <= MOST_COARSE : monthly;
  const count = coarse && length ? length : MONTHS;
  const places = cycles.map((cycle, t) => {
    if (!coarse) return count * (cycle - Math.floor(cycle));
    return 0.5 + (length ? t % length : Number(times[t].slice(5, 7)) - 1);
  });
  const ofStep = Uint8Array.from(places);
  const steps = Array.from({ length: count }, (): number[] => []);
  ofStep.forEach((season, t) => steps[season].push(t));
  return {
    cycles,
    coarse,
    ofStep,
    offsets: places.map((place, t) => place - ofStep[t] - 0.5),
    steps,
    size: times.length / steps.filter((within) => within.length > 0).length,
  };
}
