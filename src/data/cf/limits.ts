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

export function requireWithinLimit(values: number): void {
  if (values <= MAX_VALUES) return;
  throw new Question(
    `the selection has ${Math.round(values / 1e6).toLocaleString('en')} million values and the limit is ${MAX_VALUES / 1e6} million, so crop it to a region or a period (--box, --from, --to)`,
    { topic: 'crop' },
  );
}
