/** Puts a file's coordinates in ascending order, keeping only those wanted. */
import { wrapIndex } from '../fields';
import { Refusal } from '../refusal';

export interface ArrangedAxis {
  centres: Float64Array;
  /** For each of the file's indices, its index in `centres`, or −1 if it is dropped. */
  places: Int32Array;
  wraps: boolean;
}

type Keep = (index: number) => boolean;

const ascendingOrder = (values: number[], keep: Keep): number[] =>
  [...values.keys()].filter(keep).sort((a, b) => values[a] - values[b]);

function arranged(values: number[], order: number[], wraps: boolean): ArrangedAxis {
  const places = new Int32Array(values.length).fill(-1);
  order.forEach((from, to) => (places[from] = to));
  return { centres: Float64Array.from(order, (from) => values[from]), places, wraps };
}

export function arrangeAxis(name: string, values: number[], keep: Keep): ArrangedAxis {
  if (!values.every(Number.isFinite) || new Set(values).size < values.length) {
    throw new Refusal(`the coordinate "${name}" has missing or repeated values`);
  }
  return arranged(values, ascendingOrder(values, keep), false);
}

/**
 * Longitudes in any convention, from west to east: from −180 on a global grid, and otherwise from
 * the far side of the widest gap. A meridian given twice, as 0 and 360, is kept once.
 */
export function arrangeLongitudes(name: string, values: number[], keep: Keep): ArrangedAxis {
  arrangeAxis(name, values, keep);
  const turned = values.map((value) =>
    Number((value - 360 * Math.floor((value + 180) / 360)).toFixed(9)),
  );
  const order = ascendingOrder(turned, keep).filter(
    (from, i, all) => i === 0 || turned[from] - turned[all[i - 1]] > 1e-5,
  );
  const gaps = order.map((from, i) =>
    wrapIndex(turned[from] - turned[order.at(i - 1) ?? from], 360),
  );
  const widest = gaps.reduce((best, gap, i) => (gap > gaps[best] ? i : best), 0);
  if (order.length > 2 && gaps.every((gap) => gaps[widest] < 1.5 * gap))
    return arranged(turned, order, true);
  const start = turned[order[widest]];
  const continuous = turned.map((value) =>
    value < start ? Number((value + 360).toFixed(9)) : value,
  );
  return arranged(continuous, [...order.slice(widest), ...order.slice(0, widest)], false);
}
