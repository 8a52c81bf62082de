/**
 * The Gaussian copula with Matérn correlation ρ. Asymptotically independent: χ = 0 and
 * η = (1 + ρ)/2 (Ledford and Tawn 1996). It is the Huser–Wadsworth model at δ = 0.
 */
import { tabulate } from '../math/interpolate';
import { jointSurvival, normalQuantile, normalToExponential, slantOf } from '../math/normal';
import { maternSampler } from './event-samplers';
import { correlation, quickCorrelation, simulateMaternLayer } from './matern-layer';
import { gaussianDensity } from './pair-densities';
import type { Process } from './process';

function chiBySlant(level: number): (slant: number) => number {
  const threshold = normalQuantile(level);
  return (slant) => jointSurvival(threshold, slant) / (1 - level);
}

export const gaussian: Process = {
  name: 'Gaussian',
  hint: 'Assumes that events get more local as they get rarer.',
  description: 'a Gaussian copula with Matérn correlation',
  references: [],
  family: 'matern',
  hasDelta: false,
  regional: false,
  simulate(dependence, shape, random, options = {}) {
    const values = simulateMaternLayer(dependence, shape, random, options);
    for (let i = 0; i < values.length; i++) values[i] = normalToExponential(values[i]);
    return { ...shape, values };
  },
  eventSampler: maternSampler,
  chiAt(level) {
    const chi = chiBySlant(level);
    return (scaled, dependence) => chi(slantOf(correlation(scaled, dependence)));
  },
  chiLimit: () => 0,
  eta: (scaled, dependence) => (1 + correlation(scaled, dependence)) / 2,
  tabulated: {
    chiAt(level) {
      const chi = tabulate(chiBySlant(level), 0, 1.01, 64);
      return (scaled, dependence) => chi(slantOf(quickCorrelation(scaled, dependence)));
    },
    chiLimit: () => 0,
  },
  bySeparation: { chi: (level, _, slant) => chiBySlant(level)(slant), steps: [3, 64] },
  pairDensity: gaussianDensity,
};
