/**
 * The Brown–Resnick max-stable process Z, with extremal coefficient θ = 2Φ(√(γ/2)), and its
 * inversion 1/Z (Wadsworth and Tawn 2012). Simulated exactly by extremal functions (Dombry,
 * Engelke and Oesting 2016, algorithm 2).
 */
import type { Fields, FieldsShape } from '../data/fields';
import { tabulate } from '../math/interpolate';
import type { Random } from '../math/random';
import type { Dependence } from './dependence';
import { stormSampler } from './event-samplers';
import { invertedDensity, maxStableDensity, otherTail } from './pair-densities';
import type { BySeparation, PairMeasure, Process, SimulationOptions } from './process';
import { extremalCoefficient, quickCoefficient, Storms } from './storms';

/**
 * Z_t = max(ρZ_{t−1}, (1 − ρ)Z′_t), the max-autoregression of Davis and Resnick (1989). By max-stability
 * each field keeps its law, and 1/Z has lag-one correlation ρ.
 */
function carryOver(reciprocals: Float64Array, before: Float64Array, persistence: number): void {
  for (let site = 0; site < before.length; site++)
    reciprocals[site] = Math.min(before[site] / persistence, reciprocals[site] / (1 - persistence));
}

/** Fields of `transform`(1/Z), where 1/Z has unit exponential margins. `transform` is its own inverse. */
function simulateMaxStable(
  transform: (reciprocal: number) => number,
  dependence: Dependence,
  shape: FieldsShape,
  random: Random,
  options: SimulationOptions = {},
): Fields {
  const storms = new Storms(dependence, shape, random, options);
  const { size, gridIndex } = storms;
  const values = new Float32Array(shape.count * size);
  const [logMaximum, reciprocals, before] = [0, 1, 2].map(() => new Float64Array(size));
  // A site with a given value is simply visited first.
  const { given, persistence } = options;
  const known = given ? gridIndex.indexOf(given.site) : -1;
  for (let t = 0; t < shape.count; t++) {
    if (given) storms.drawFreely(known, -Math.log(transform(given.values[t])), logMaximum);
    else logMaximum.fill(-Infinity);
    for (let site = 0; site < size; site++) {
      let reciprocal = Math.exp(-logMaximum[site]);
      for (
        let arrival = random.exponential();
        arrival < reciprocal && site !== known;
        arrival += random.exponential()
      ) {
        const level = -Math.log(arrival);
        // A storm that tops an earlier site has been counted there already.
        if (!storms.propose(site, level, logMaximum, site)) continue;
        if (given && level + storms.heightAt(site, known) > logMaximum[known]) continue;
        storms.raise(site, level, logMaximum, site);
        reciprocal = arrival;
      }
      reciprocals[site] = reciprocal;
    }
    if (persistence && t > 0) carryOver(reciprocals, before, persistence);
    before.set(reciprocals);
    for (let site = 0; site < size; site++)
      values[t * size + gridIndex[site]] = transform(reciprocals[site]);
  }
  return { ...shape, values };
}

/** χ_q of any max-stable pair whose extremal coefficient is θ. */
export const maxStableChiOf = (level: number, extremalCoefficient: number): number =>
  (1 - 2 * level + level ** extremalCoefficient) / (1 - level);

const maxStableChi =
  (level: number): PairMeasure =>
  (scaled, dependence) =>
    maxStableChiOf(level, extremalCoefficient(scaled, dependence));

/** χ_q from a table over θ. */
const tabulatedChi =
  (chiOf: (level: number, theta: number) => number) =>
  (level: number): PairMeasure => {
    const chi = tabulate((theta) => chiOf(level, theta), 1, 2.01, 64);
    return (scaled, dependence) => chi(quickCoefficient(scaled, dependence));
  };

export const byTheta = (chiOf: (level: number, theta: number) => number): BySeparation => ({
  chi: (level, _, separation) => chiOf(level, 1 + separation),
  steps: [3, 64],
});

export const brownResnick: Process = {
  name: 'Brown–Resnick',
  hint: 'Assumes that events keep their size however rare. Made for block maxima.',
  description:
    'the Brown–Resnick max-stable process (Kabluchko et al. 2009) with a power variogram',
  references: [
    'Kabluchko, Z., Schlather, M. and de Haan, L. (2009). Stationary max-stable fields associated to negative definite functions. Annals of Probability 37, 2042–2065.',
  ],
  family: 'variogram',
  hasDelta: false,
  regional: false,
  simulate: (...settings) => simulateMaxStable(otherTail, ...settings),
  eventSampler: stormSampler(otherTail),
  chiAt: maxStableChi,
  chiLimit: (scaled, dependence) => 2 - extremalCoefficient(scaled, dependence),
  eta: () => 1,
  tabulated: {
    chiAt: tabulatedChi(maxStableChiOf),
    chiLimit: (scaled, dependence) => 2 - quickCoefficient(scaled, dependence),
  },
  bySeparation: byTheta(maxStableChiOf),
  pairDensity: maxStableDensity,
};

const invertedChiOf = (level: number, theta: number): number => (1 - level) ** (theta - 1);

export const invertedSampler = stormSampler((reciprocal) => reciprocal);

export const invertedBrownResnick: Process = {
  ...brownResnick,
  name: 'Inverted Brown–Resnick',
  hint: 'Like Gaussian, but events shrink at a steadier pace.',
  description:
    'the inverted Brown–Resnick process (Wadsworth and Tawn 2012) with a power variogram',
  references: [
    'Wadsworth, J. L. and Tawn, J. A. (2012). Dependence modelling for spatial extremes. Biometrika 99, 253–272.',
  ],
  simulate: (...settings) => simulateMaxStable((reciprocal) => reciprocal, ...settings),
  eventSampler: invertedSampler,
  chiAt: (level) => (scaled, dependence) =>
    invertedChiOf(level, extremalCoefficient(scaled, dependence)),
  chiLimit: () => 0,
  eta: (scaled, dependence) => 1 / extremalCoefficient(scaled, dependence),
  tabulated: { chiAt: tabulatedChi(invertedChiOf), chiLimit: () => 0 },
  bySeparation: byTheta(invertedChiOf),
  pairDensity: invertedDensity,
};
