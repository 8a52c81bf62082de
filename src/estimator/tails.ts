/** The 2.5% and 97.5% points, under a posterior, of what mixes several coordinates. See kernels/assembly/draws.ts. */
import { theKernel } from '../kernels/kernel';
import { NORMAL_POINTS } from '../math/normal-points';
import { type ModelId, PROCESSES } from '../processes';
import type { Lags } from '../processes/dependence';
import { limitTable } from '../processes/huser-wadsworth';
import { rootVariogram } from '../processes/matern-layer';
import { type Bounds, type CoordinateName, coordinatesOf, type Prior } from '../processes/prior';
import type { Posterior } from './posterior';

const SLOTS: Record<CoordinateName, number> = {
  range: 0,
  logRange: 0,
  kappa: 1,
  delta: 2,
  anisotropyCos: 3,
  anisotropySin: 4,
  nuggetSd: 5,
};
const [DRAWS, SLOT_SIZE] = [NORMAL_POINTS.length, 9];
const POSTERIOR = 6 * DRAWS;
const TAILS = POSTERIOR + 6 * SLOT_SIZE;

/** The draw of rank 0.025(n + 1) lies this far from the fifth towards the sixth. */
const BETWEEN = 0.025 * (DRAWS + 1) - 5;

export interface Tails {
  /** In units of the square root of a cell's area. */
  lambda: Bounds;
  alpha: Bounds;
  omega: Bounds;
  chiLimit: Bounds;
}

let space: Float32Array | undefined;

/** A view is lost whenever the memory grows. */
function drawsSpace(): Float32Array {
  if (space?.length) return space;
  const drawsMemory = theKernel().floats(theKernel().run.drawsSpace(), TAILS + 16);
  NORMAL_POINTS.forEach((point, i) => point.forEach((z, k) => (drawsMemory[k * DRAWS + i] = z)));
  return (space = drawsMemory);
}

const toOmega = (cos: number): number => -Math.acos(Math.max(-1, Math.min(1, cos))) / 2;

function boundsAt(
  values: Float32Array,
  quantity: number,
  transform: (value: number) => number,
): Bounds {
  const at = TAILS + 4 * quantity;
  return [
    (1 - BETWEEN) * transform(values[at]) + BETWEEN * transform(values[at + 1]),
    (1 - BETWEEN) * transform(values[at + 2]) + BETWEEN * transform(values[at + 3]),
  ];
}

/** `aspect` is a cell's width over its height. `limited` is false where limiting χ is known to be 0. */
export type TailFinder = (
  posterior: Posterior,
  aspect: number,
  lags: Lags,
  limited: boolean,
) => Tails;

export function tailFinder(model: ModelId, prior: Prior): TailFinder {
  const coordinates = coordinatesOf(prior);
  const places = coordinates.map(({ name }) => POSTERIOR + SLOT_SIZE * SLOTS[name]);
  const p = coordinates.length;
  const { family, hasDelta } = PROCESSES[model];
  // As the kernel's `Limit`.
  const limit = family !== 'variogram' ? 2 : hasDelta ? 3 : 1;
  const [logRange, cap] = [Number(prior.rangeScale === 'log'), prior.anisotropy ?? 0];
  theKernel().surfaces = [rootVariogram, limitTable];
  const { drawIntervals } = theKernel().run;
  return ({ centre, root }, aspect, { east, north }, limited) => {
    const values = drawsSpace();
    for (let at = POSTERIOR; at < TAILS; at++) values[at] = 0;
    for (let j = 0; j < p; j++) {
      const at = places[j];
      values[at] = centre[j];
      for (let k = j; k < p; k++) values[at + 1 + k] = root[j * p + k];
      values[at + 7] = coordinates[j].low;
      values[at + 8] = coordinates[j].high - coordinates[j].low;
    }
    drawIntervals(logRange, cap, aspect, limited ? limit : 0, Math.log(east), Math.log(north));
    return {
      lambda: boundsAt(values, 0, Math.exp),
      alpha: boundsAt(values, 1, Math.exp),
      omega: boundsAt(values, 2, toOmega),
      chiLimit: limited ? boundsAt(values, 3, Number) : [0, 0],
    };
  };
}
