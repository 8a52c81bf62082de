/** How large data may be. A header is checked against these before anything of that size is made. */
import { MAX_VALUES, Question } from '../dataset';
import { Refusal } from '../refusal';

/** Over a century of hours. */
export const MAX_STEPS = 1e6;
const MAX_AXIS = 1e6;

/** Of the arrays that are read whole: longitudes and latitudes of cells, and a ragged file's observations. */
const MAX_WHOLE = 5e7;

function requireAtMost(count: number, most: number, things: string): void {
  if (count > most)
    throw new Refusal(
      `it has ${count.toLocaleString('en')} ${things}, and the limit is ${most.toLocaleString('en')}`,
    );
}

export const requireFewSteps = (count: number): void =>
  requireAtMost(count, MAX_STEPS, 'time steps');

export const requireShortAxis = (name: string, length: number): void =>
  requireAtMost(length, MAX_AXIS, `places along "${name}"`);

export const requireReadWhole = (name: string, count: number): void =>
  requireAtMost(count, MAX_WHOLE, `values of "${name}"`);

/** A century of daily ERA5 has a tenth of these. */
const MAX_SPILLED = 400e9;

export function requireWithinLimit(values: number, spills: boolean = false): void {
  const most = spills ? MAX_SPILLED : MAX_VALUES;
  if (values <= most) return;
  const [given, limit] = [values, most].map((count) =>
    Math.round(count / 1e6).toLocaleString('en'),
  );
  throw new Question(
    `the selection has ${given} million values and the limit is ${limit} million, so crop it to a region or a period (--box, --from, --to)`,
    { topic: 'crop' },
  );
}
