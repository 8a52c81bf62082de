/**
 * What φ's outputs mean. Each of the prior's p coordinates is low + (high − low)·Φ(z), and φ gives
 * a normal posterior for z. Its centre is trained under absolute error on the coordinates, so the
 * estimate approximates the posterior median (Richards et al. 2024) and cannot leave the prior.
 *
 * χ_τ is far better determined than the parameters, which trade off along a curved ridge that no
 * normal distribution follows. So φ also gives a normal posterior for logit χ_τ at a few lags.
 *
 * Outputs, in order: p centres μ; p log precisions s; the p(p − 1)/2 entries T_ij, j > i, by rows;
 * then a centre and a log precision for each of `CHI_LAGS`. With d = z − μ, the residuals
 * exp(s_i)·(d_i + Σ_j T_ij d_j) are independent standard normals.
 */
import { CENTRE, CHI_CENTRES, CHI_SPREADS, ROOT, ROW } from '../kernels/layout';
import { tabulate } from '../math/interpolate';
import { normalCdf } from '../math/normal';
import { clamp } from '../math/summary';
import type { Dependence } from '../processes/dependence';
import { type Coordinate, coordinatesOf, dependenceAt, type Prior } from '../processes/prior';

export const CHI_LAGS = [1, 2, 5, 12, 31] as const;

export const firstChiOutput = (dimension: number): number => (dimension * (dimension + 3)) / 2;

export const outputCount = (dimension: number): number =>
  firstChiOutput(dimension) + 2 * CHI_LAGS.length;

export function chiToLogit(chi: number): number {
  const inside = clamp(chi, 1e-4, 1 - 1e-4);
  return Math.log(inside / (1 - inside));
}

export const logitToChi = (logit: number): number => 1 / (1 + Math.exp(-logit));

export interface Normal {
  centre: number;
  spread: number;
}

export interface Posterior {
  centre: number[];
  /** Upper triangular, by rows: z = centre + root · (independent standard normals). */
  root: number[];
  /** Of logit χ_τ at each of `CHI_LAGS`. */
  chi: Normal[];
}

export function posteriorFrom(outputs: Float32Array, p: number): Posterior {
  const first = firstChiOutput(p);
  const centre: number[] = [];
  for (let i = 0; i < p; i++) centre.push(outputs[i]);
  const root = new Array<number>(p * p).fill(0);
  for (let i = p - 1, entry = first; i >= 0; i--) {
    root[i * p + i] = Math.exp(-outputs[p + i]);
    for (let j = p - 1; j > i; j--) {
      const coupling = outputs[--entry];
      for (let k = j; k < p; k++) root[i * p + k] -= coupling * root[j * p + k];
    }
  }
  return {
    centre,
    root,
    chi: CHI_LAGS.map((_, k) => ({
      centre: outputs[first + 2 * k],
      spread: Math.exp(-outputs[first + 2 * k + 1]),
    })),
  };
}

export function marginalOf({ centre, root }: Posterior, coordinate: number): Normal {
  let variance = 0;
  for (let k = coordinate; k < centre.length; k++)
    variance += root[coordinate * centre.length + k] ** 2;
  return { centre: centre[coordinate], spread: Math.sqrt(variance) };
}

/** From one that the kernels have settled. */
export function posteriorIn(words: Float32Array, p: number): Posterior {
  return {
    centre: [...words.subarray(CENTRE, CENTRE + p)],
    root: Array.from({ length: p * p }, (_, i) => words[ROOT + ROW * Math.floor(i / p) + (i % p)]),
    chi: CHI_LAGS.map((_, k) => ({
      centre: words[CHI_CENTRES + k],
      spread: words[CHI_SPREADS + k],
    })),
  };
}

const quickCdf = tabulate(normalCdf, -5, 5, 2048);

const coordinateAt = ({ low, high }: Coordinate, z: number): number =>
  low + (high - low) * quickCdf(z);

/** From z to parameters in cells. */
export type Decoder = (z: ArrayLike<number>) => Dependence;

const decoders = new WeakMap<Prior, Decoder>();

export function decoderFor(prior: Prior): Decoder {
  if (!decoders.has(prior)) decoders.set(prior, newDecoder(prior));
  return decoders.get(prior) as Decoder;
}

function newDecoder(prior: Prior): Decoder {
  const coordinates = coordinatesOf(prior);
  const values = new Float64Array(coordinates.length);
  return (z) => {
    for (let i = 0; i < values.length; i++) values[i] = coordinateAt(coordinates[i], z[i]);
    return dependenceAt(prior, values);
  };
}

/** The z that standard normal `noise` selects. */
export function drawFrom({ centre, root }: Posterior, noise: ArrayLike<number>): number[] {
  const p = centre.length;
  return Array.from(centre, (z, i) => {
    for (let k = 0; k < p; k++) z += noise[k] * root[i * p + k];
    return z;
  });
}
