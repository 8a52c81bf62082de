/**
 * How a parameter of the margins varies over space: a centre, plus a Gaussian field with covariance v·(C + 25·BBᵀ).
 * C is exponential with a nugget, and B has a constant and the covariates, whose coefficients are so integrated out.
 * The range and nugget of C are one of a few, each as likely, and v is inverse gamma, so both are drawn exactly.
 */
import { drawGamma } from '../math/chi-squared';
import { drawByLogWeight } from '../math/log-sums';
import type { Random } from '../math/random';
import { dot } from '../math/summary';
import type { Places } from './gauges';
import { correlationBy, type Factor, factorOf, logDistances, precisionOf, whitened } from './layer';
import { indicesBy, product, rowIn, stacked, transposed } from './rows';

const CELLS = [0.1, 0.25, 0.6, 1.5, 4].flatMap((range) =>
  [0.01, 0.08, 0.25, 0.55, 0.9].map((nugget) => ({ range, nugget, smoothness: 0.5 })),
);
const COEFFICIENT_VARIANCE = 25;

export interface Roughness {
  /** Which range and nugget. */
  cell: number;
  variance: number;
}

export interface Kriging {
  /** By gauge and then by place. */
  weights: Float64Array;
  /** By place: the standard deviation that is left, where v is 1. */
  spreads: Float64Array;
}

export interface Surfaces {
  precisionAt: (cell: number) => Float64Array;
  /** Its posterior, given some fields' offsets from their centre, each by gauge. `usual` is the prior's guess at √v. */
  roughnessGiven: (fields: readonly Float64Array[], usual: number) => (random: Random) => Roughness;
  priorRoughness: (usual: number, random: Random) => Roughness;
  /** Of offsets, up to a constant. */
  logPrior: (offsets: Float64Array, roughness: Roughness) => number;
  drawOffsets: (roughness: Roughness, random: Random) => Float64Array;
  krigingAt: (places: Places, cell: number) => Kriging;
}

const trendBetween = (first: Places, i: number, second: Places, j: number): number =>
  COEFFICIENT_VARIANCE *
  first.covariates.reduce((sum, own, k) => sum + own[i] * second.covariates[k][j], 1);

const made = new WeakMap<Float64Array, Surfaces>();

export function surfacesOf(gauges: Places): Surfaces {
  const known = made.get(gauges.x) ?? freshSurfaces(gauges);
  made.set(gauges.x, known);
  return known;
}

/** `noisiness` multiplies each gauge's nugget. */
export function freshSurfaces(gauges: Places, noisiness?: Float64Array): Surfaces {
  const [size, logs] = [gauges.x.length, logDistances(gauges)];
  const factors = CELLS.map((cell): Factor => {
    const at = correlationBy(cell);
    const own = (site: number): number => 1 + cell.nugget * ((noisiness?.[site] ?? 1) - 1);
    return factorOf(
      size,
      (i, j) => (i === j ? own(i) : at(logs[i * size + j])) + trendBetween(gauges, i, gauges, j),
    );
  });
  const [precisions, krigings] = [[] as Float64Array[], new WeakMap<Places, Kriging[]>()];
  /** `fields` are by gauge and then by field. */
  function squaresOf(fields: Float64Array, cell: number): number {
    const white = whitened(factors[cell], fields);
    return dot(white, white);
  }

  function krige(places: Places, cell: number): Kriging {
    const [count, at] = [places.x.length, correlationBy(CELLS[cell])];
    const across = logDistances(gauges, places).map(
      (log, k) => at(log) + trendBetween(gauges, Math.floor(k / count), places, k % count),
    );
    const white = whitened(factors[cell], across);
    const variances = places.x.map((_, place) => 1 + trendBetween(places, place, places, place));
    for (let site = 0; site < size; site++)
      rowIn(white, site, count).forEach((weight, place) => (variances[place] -= weight ** 2));
    return {
      weights: product(transposed(factors[cell].whitener, size), white, count),
      spreads: variances.map((variance) => Math.sqrt(Math.max(0, variance))),
    };
  }

  return {
    precisionAt: (cell) => (precisions[cell] ??= precisionOf(factors[cell])),
    roughnessGiven(fields, usual): (random: Random) => Roughness {
      const [shape, all] = [1 + (fields.length * size) / 2, transposed(stacked(fields), size)];
      const rates = factors.map((_, cell) => usual ** 2 + squaresOf(all, cell) / 2);
      const weights = factors.map(
        ({ logRoot }, cell) => -fields.length * logRoot - shape * Math.log(rates[cell]),
      );
      return (random) => {
        const cell = drawByLogWeight(weights, random);
        return { cell, variance: rates[cell] / drawGamma(shape, random) };
      };
    },
    priorRoughness: (usual, random) => ({
      cell: random.index(CELLS.length),
      variance: usual ** 2 / random.exponential(),
    }),
    logPrior: (offsets, { cell, variance }) => -squaresOf(offsets, cell) / (2 * variance),
    drawOffsets: ({ cell, variance }, random) =>
      product(
        factors[cell].lower,
        gauges.x.map(() => Math.sqrt(variance) * random.normal()),
        1,
        true,
      ),
    krigingAt(places, cell): Kriging {
      const known = krigings.get(places) ?? [];
      krigings.set(places, known);
      return (known[cell] ??= krige(places, cell));
    },
  };
}

export interface Field {
  /** By gauge: its values less their centre. */
  offsets: Float64Array;
  roughness: Roughness;
}

/**
 * A draw of each field at new places, each of which has the right law. All share one `deviate`, so that a map of a
 * bound is smooth, and an area is as uncertain as its places.
 */
export function fieldsAt(
  { krigingAt }: Surfaces,
  places: Places,
  fields: readonly Field[],
  deviate: number,
): Float64Array[] {
  const [count, drawn] = [places.x.length, [] as Float64Array[]];
  for (const [cell, alike] of indicesBy(fields.map(({ roughness }) => roughness.cell))) {
    const { weights, spreads } = krigingAt(places, cell);
    const means = product(stacked(alike.map((k) => fields[k].offsets)), weights, count);
    alike.forEach((k, row) => {
      const [own, reach] = [
        rowIn(means, row, count),
        deviate * Math.sqrt(fields[k].roughness.variance),
      ];
      for (let place = 0; place < count; place++) own[place] += reach * spreads[place];
      drawn[k] = own;
    });
  }
  return drawn;
}
