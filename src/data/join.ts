/** Joins files on one grid into one record. */
import { type Dataset, MAX_VALUES, stepLabels } from './dataset';
import { Refusal } from './refusal';

const sameAxis = (a: Float64Array, b: Float64Array): boolean =>
  a.length === b.length &&
  a.every((value, i) => Math.abs(value - b[i]) <= 1e-6 * (1 + Math.abs(value)));

const isDated = ({ times }: Dataset): boolean => /^\d/.test(times[0]);

/** In order of their first dates, or as given when any has none. */
export function joinAlongTime(parts: Dataset[]): Dataset {
  const [first] = parts;
  if (parts.length === 1) return first;
  for (const { name, grid, variable } of parts) {
    if (!sameAxis(grid.x, first.grid.x) || !sameAxis(grid.y, first.grid.y)) {
      throw new Refusal(`${name} cannot be joined to ${first.name}: their grids differ.`);
    }
    if (variable.units !== first.variable.units) {
      throw new Refusal(`${name} cannot be joined to ${first.name}: their units differ.`);
    }
  }
  const length = parts.reduce((sum, { fields }) => sum + fields.values.length, 0);
  if (length > MAX_VALUES) {
    throw new Refusal(`Together the files pass the limit of ${MAX_VALUES / 1e6} million values.`);
  }
  const dated = parts.every(isDated);
  const ordered = dated ? parts.toSorted((a, b) => (a.times[0] < b.times[0] ? -1 : 1)) : parts;
  const values = new Float32Array(length);
  ordered.reduce((at, { fields }) => (values.set(fields.values, at), at + fields.values.length), 0);
  const times = ordered.flatMap((part) => part.times);
  const notes = [...new Set(parts.flatMap((part) => part.notes))];
  const repeated = times.length - new Set(times).size;
  if (dated && repeated > 0) notes.push(`The files overlap: ${repeated} time steps are repeats.`);
  return {
    ...first,
    name: `${ordered[0].name} and ${parts.length - 1} more`,
    times: dated ? times : stepLabels(times.length),
    notes,
    fields: { ...first.fields, count: times.length, values },
  };
}
