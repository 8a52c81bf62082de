/** Whether a table's sites lie on a grid. */
import type { ReadOptions } from '../options';
import { Refusal } from '../refusal';
import type { Positions } from './positions';

export interface LatticeAxis {
  centres: Float64Array;
  /** For each site. */
  indices: Int32Array;
}

/** Rows or columns that no site occupies are filled in. Undefined if the steps are not regular. */
function regularAxis(values: Float64Array): LatticeAxis | undefined {
  const distinct = Float64Array.from(new Set(values)).sort();
  const span = distinct[distinct.length - 1] - distinct[0];
  const least = distinct.reduce(
    (step, value, i) => (i > 0 ? Math.min(step, value - distinct[i - 1]) : step),
    span,
  );
  const counts = distinct.map((value, i) =>
    i > 0 ? Math.round((value - distinct[i - 1]) / least) : 0,
  );
  const steps = counts.reduce((sum, count) => sum + count, 0);
  const indexOf = (value: number): number => ((value - distinct[0]) / span) * steps;
  if (
    !(steps < 4 * distinct.length) ||
    distinct.some((value) => !(Math.abs(indexOf(value) - Math.round(indexOf(value))) < 0.1))
  )
    return undefined;
  const centres = Float64Array.from({ length: steps + 1 }, (_, i) =>
    Number((distinct[0] + (i * span) / steps).toPrecision(12)),
  );
  for (const value of distinct) centres[Math.round(indexOf(value))] = value;
  return { centres, indices: Int32Array.from(values, (value) => Math.round(indexOf(value))) };
}

function occupiedAxis(values: Float64Array): LatticeAxis {
  const centres = Float64Array.from(new Set(values)).sort();
  const indexOf = new Map(Array.from(centres, (value, i) => [value, i]));
  return { centres, indices: Int32Array.from(values, (value) => indexOf.get(value) ?? 0) };
}

/** The grid that the sites lie on, if they fill a quarter of a regular one or all of an uneven one. */
export function latticeOf(
  { x, y }: Positions,
  layout: ReadOptions['layout'],
): [LatticeAxis, LatticeAxis] | undefined {
  if (layout === 'stations') return undefined;
  const regular = [regularAxis(x), regularAxis(y)];
  const [across, up] = [regular[0] ?? occupiedAxis(x), regular[1] ?? occupiedAxis(y)];
  const cells = new Set(
    Array.from(across.indices, (column, i) => up.indices[i] * across.centres.length + column),
  );
  const possible = cells.size === x.length && x.every((east, i) => !Number.isNaN(east + y[i]));
  const share = x.length / (across.centres.length * up.centres.length);
  const telling = Math.min(across.centres.length, up.centres.length) > 1 && x.length >= 4;
  if (
    possible &&
    (layout === 'grid'
      ? share > 0.01
      : telling && (share === 1 || (regular.every(Boolean) && share >= 0.25 && x.length >= 12)))
  )
    return [across, up];
  if (layout === 'grid') throw new Refusal('its sites do not lie on a grid');
  return undefined;
}
