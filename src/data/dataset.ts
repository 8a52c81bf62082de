/** One variable of a file, decoded, with its place in space and time. */
import type { Fields } from './fields';
import type { Grid } from './grid';

export interface VariableInfo {
  name: string;
  /** A name for people, or `name` again. */
  label: string;
  units: string;
}

export interface DatasetInfo {
  name: string;
  variable: VariableInfo;
  /** Every variable of the file that could be analysed. */
  variables: VariableInfo[];
  grid: Grid;
  /** One per field: an ISO 8601 date, or a step number where the file gives no dates. */
  times: string[];
  /** Choices made in reading that the user should know of. */
  notes: string[];
}

export interface Dataset extends DatasetInfo {
  fields: Fields;
}

export const MAX_VALUES = 400e6;

export const stepLabels = (count: number): string[] =>
  Array.from({ length: count }, (_, t) => `step ${t + 1}`);

export interface ValueSummary {
  missing: number;
  /** NaN when everything is missing. */
  min: number;
  max: number;
  mean: number;
}

export function summariseValues(values: Float32Array): ValueSummary {
  let [observed, min, max, sum] = [0, Infinity, -Infinity, 0];
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (Number.isNaN(value)) continue;
    observed++;
    sum += value;
    if (value < min) min = value;
    if (value > max) max = value;
  }
  if (observed === 0) min = max = NaN;
  return { missing: values.length - observed, min, max, mean: sum / observed };
}
