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

/**
 * The posterior if the data held only 1/`factor` of the information. The prior of z is close to
 * standard normal, so the covariance Σ becomes fΣ(I + (f − 1)Σ)⁻¹: f times as large where the
 * data dominate, and never wider than the prior.
 */
export function tempered(posterior: Posterior, factor: number): Posterior {
  if (factor === 1) return posterior;
  const p = posterior.centre.length;
  const dot = (term: (k: number) => number, length: number = p): number => {
    let sum = 0;
    for (let k = 0; k < length; k++) sum += term(k);
    return sum;
  };
  // With R the root and UᵀU = I + (f − 1)RᵀR, the new root is √f·RU⁻¹, found column by column.
  const old = posterior.root;
  const upper = new Array<number>(p * p).fill(0);
  const root = new Array<number>(p * p).fill(0);
  for (let j = 0; j < p; j++) {
    for (let i = 0; i <= j; i++) {
      const entry = Number(i === j) + (factor - 1) * dot((k) => old[k * p + i] * old[k * p + j]);
      const rest = entry - dot((k) => upper[k * p + i] * upper[k * p + j], i);
      upper[i * p + j] = i === j ? Math.sqrt(rest) : rest / upper[i * p + i];
    }
    for (let i = 0; i <= j; i++) {
      const rest =
        Math.sqrt(factor) * old[i * p + j] - dot((k) => root[i * p + k] * upper[k * p + j], j);
      root[i * p + j] = rest / upper[j * p + j];
    }
  }
  const projected = posterior.centre.map((_, j) =>
    dot((k) => root[k * p + j] * posterior.centre[k]),
  );
  return {
    centre: posterior.centre.map(
      (value, i) => value - (1 - 1 / factor) * dot((k) => root[i * p + k] * projected[k]),
    ),
    root,
    chi: posterior.chi.map(({ centre, spread }) => ({
      centre,
      spread: spread * Math.sqrt(factor),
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
