/**
 * The Brown–Resnick max-stable process Z, with extremal coefficient θ = 2Φ(√(γ/2)), and its
 * inversion 1/Z (Wadsworth and Tawn 2012). Simulated exactly by extremal functions (Dombry,
 * Engelke and Oesting 2016, algorithm 2).
 */
import type { Fields, FieldsShape } from '../data/fields';
import { quickLog, tabulate } from '../math/interpolate';
import { normalCdf } from '../math/normal';
import type { Random } from '../math/random';
import type { Dependence } from './dependence';
import { invertedDensity, maxStableDensity, otherTail } from './pair-densities';
import type { PairMeasure, Process, SimulationOptions } from './process';
import { extremalCoefficient, Storms } from './storms';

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
  const logMaximum = new Float64Array(size);
  // A site with a given value is simply visited first.
  const { given } = options;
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
      values[t * size + gridIndex[site]] = transform(reciprocal);
    }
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

const limitByLogVariogram = tabulate(
  (logVariogram) => 2 * normalCdf(-Math.sqrt(Math.exp(logVariogram) / 2)),
  -20,
  6,
  520,
);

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
  chiAt: maxStableChi,
  chiLimit: (scaled, dependence) => 2 - extremalCoefficient(scaled, dependence),
  eta: () => 1,
  tabulated: {
    chiAt: maxStableChi,
    chiLimit: (scaled, { kappa }) => limitByLogVariogram(kappa * quickLog(scaled)),
  },
  pairDensity: maxStableDensity,
};

const invertedChi =
  (level: number): PairMeasure =>
  (scaled, dependence) =>
    (1 - level) ** (extremalCoefficient(scaled, dependence) - 1);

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
  chiAt: invertedChi,
  chiLimit: () => 0,
  eta: (scaled, dependence) => 1 / extremalCoefficient(scaled, dependence),
  tabulated: undefined,
  pairDensity: invertedDensity,
};
