/** What data must be like for any fit. */
import { summariseValues } from '../data/dataset';
import { fieldAt, type AnyFields, type FieldsShape, piecesOf } from '../data/fields';
import type { Part } from '../data/parts';
import { Refusal } from '../data/refusal';
import { type Limits, MIN_FIELDS } from '../estimator/limits';
import { PROCESSES } from '../processes';
import type { Settings } from '../results/settings';

export function requireRecord({ count }: FieldsShape): void {
  if (count < MIN_FIELDS) {
    const steps = count === 1 ? 'only one time step' : `only ${count} time steps`;
    throw new Refusal(
      `The data have ${steps}, and estimating extremes takes at least ${MIN_FIELDS}, so use a longer record or open several files together.`,
    );
  }
}

function hasValues(fields: AnyFields): boolean {
  for (const { values } of piecesOf(fields)) if (!values.every(Number.isNaN)) return true;
  return false;
}

export function requireUsableGrid(
  fields: AnyFields,
  { model, margins }: Pick<Settings, 'model' | 'margins'>,
  limits: Limits,
  part?: Part,
): void {
  const [{ count }, { width, height }] = [fields, part?.whole ?? fields];
  requireRecord(fields);
  const [least] = limits.window;
  if (Math.min(width, height) < least) {
    throw new Refusal(
      `The grid is ${width} × ${height} cells, and must be at least ${least} × ${least}, so use a larger region.`,
    );
  }
  // A part may be all sea.
  if (!part && !hasValues(fields))
    throw new Refusal('Every value in the data is missing, so try another variable or region.');
  if (margins === 'ranks') return;
  // The events of a regional model have unit exponential maxima instead.
  const maximumOf = (t: number): number => summariseValues([{ values: fieldAt(fields, t) }]).max;
  requireExponential(
    PROCESSES[model].regional
      ? [{ values: new Float32Array(count).map((_, t) => maximumOf(t)) }]
      : piecesOf(fields),
  );
}

/** A loose check: it is there to catch raw data, which would give a confident wrong answer. */
function requireExponential(pieces: Iterable<{ values: Float32Array }>): void {
  let [observed, high, negative] = [0, 0, 0];
  for (const { values } of pieces) {
    for (let i = 0; i < values.length; i++) {
      observed += Number(!Number.isNaN(values[i]));
      high += Number(values[i] > Math.LN2);
      negative += Number(values[i] < 0);
    }
  }
  if (high < 0.25 * observed || high > 0.75 * observed || negative > 0.2 * observed) {
    throw new Refusal(
      'The values are not on unit exponential margins, so use ranks instead (--margins).',
    );
  }
}
