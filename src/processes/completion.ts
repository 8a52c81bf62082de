/**
 * Conditional simulation of the gaps in Gaussian and Huser–Wadsworth fields, given all their observed
 * values on unit exponential margins. Huser–Wadsworth fields first need their common factor E,
 * which is drawn by Metropolis steps that go on from where the last call left them. This is
 * the simulation step of Sainsbury-Dale, Zammit-Mangion, Cressie and Huser (2025, algorithm 2).
 */
import { cellCount, fieldAt, type Fields } from '../data/fields';
import { tabulate } from '../math/interpolate';
import { normalQuantile, normalToExponential } from '../math/normal';
import type { Random } from '../math/random';
import type { Dependence } from './dependence';
import { type Gapped, gappedGaussian } from './gaps';
import { stationaryCovariance } from './matern-layer';
import { fromExponential, toExponential } from './random-scale';

const byLog = tabulate((log) => -normalQuantile(Math.exp(-Math.exp(log))), -12, 3, 1024);
export const exponentialToNormal = (x: number): number => byLog(Math.log(x));

/** Ranks are off by about this much in variance, and a smooth field taken at its word would magnify that. */
export function rankedGaussian(
  fields: Fields,
  dependence: Dependence,
): (missing: readonly number[]) => Gapped {
  const nugget = Math.max(dependence.nugget, 1 / fields.count);
  return gappedGaussian(cellCount(fields), stationaryCovariance({ ...dependence, nugget }, fields));
}

export const gapsIn = (field: Float32Array): number[] =>
  [...field.keys()].filter((i) => Number.isNaN(field[i]));

const [STARTS, STEPS] = [8, 4];

/** For field t, a function that returns it with its gaps drawn afresh. */
export type Completer = (t: number, random: Random) => () => Float32Array;

/** `shares` has E for each field as a share of its largest possible value, or NaN at first, and is updated. */
export function completerFor(
  fields: Fields,
  dependence: Dependence,
  shares: Float64Array,
): Completer {
  const delta = Math.min(dependence.delta, 0.99);
  const gaussian = rankedGaussian(fields, dependence);
  const latent = tabulate((root) => fromExponential(root * root, delta), 0.05, 4, 256);

  return (t, random) => {
    const field = fieldAt(fields, t);
    const missing = gapsIn(field);
    if (missing.length === 0) return () => field;
    const gapped = gaussian(missing);
    const x = Float64Array.from(field, (value) => (delta > 0 ? latent(Math.sqrt(value)) : value));
    const largest = x.reduce((least, value) => (value < least ? value : least), 30 * delta) / delta;
    const local = (common: number): Float64Array =>
      x.map((value) => (value - delta * common) / (1 - delta));
    const normals = (exponentials: Float64Array): Float64Array =>
      exponentials.map((value) => (Number.isNaN(value) ? 0 : exponentialToNormal(value)));
    function logDensity(share: number): number {
      if (!(share > 0 && share < 1)) return -Infinity;
      const localPart = local(share * largest);
      const z = normals(localPart);
      const jacobian = localPart.reduce(
        (sum, value, i) => (Number.isNaN(value) ? sum : sum + (z[i] * z[i]) / 2 - value),
        0,
      );
      return gapped.logDensity(z) + jacobian - share * largest;
    }
    function drawCommon(): number {
      if (missing.length === field.length) return random.exponential();
      const starts = Number.isNaN(shares[t])
        ? Array.from({ length: STARTS }, (_, i) => (i + 0.5) / STARTS)
        : [shares[t]];
      let [{ share, logTarget }] = starts
        .map((start) => ({ share: start, logTarget: logDensity(start) }))
        .sort((a, b) => b.logTarget - a.logTarget);
      for (let step = 0; step < STEPS; step++) {
        const next = share + random.logUniform(0.01, 0.5) * random.normal();
        const nextLogTarget = logDensity(next);
        if (Math.log(random.uniform()) < nextLogTarget - logTarget)
          [share, logTarget] = [next, nextLogTarget];
      }
      return (shares[t] = share) * largest;
    }

    const common = delta > 0 ? drawCommon() : 0;
    const draw = gapped.given(normals(local(common)));
    return () => {
      const whole = field.slice();
      draw(random).forEach((z, k) => {
        whole[missing[k]] = toExponential(
          delta * common + (1 - delta) * normalToExponential(z),
          delta,
        );
      });
      return whole;
    };
  };
}
