/**
 * The Brown–Resnick r-Pareto process for the regional maximum (de Fondeville and Davison 2018):
 * Z = R·W, with R unit Pareto and max W = 1. Fields hold log Z, so here it is the regional maximum,
 * not each site, that is unit exponential. Above Z = 1, χ_q equals its limit 2 − θ.
 *
 * W is exact: a storm anchored at a uniformly drawn site, kept if it peaks there.
 */
import { brownResnick, byTheta } from './brown-resnick';
import type { Process } from './process';
import { Storms } from './storms';

export const rPareto: Process = {
  ...brownResnick,
  name: 'r-Pareto',
  hint: 'One fit to the whole region, from its most extreme events, so there is no map.',
  description:
    'the Brown–Resnick r-Pareto process for the regional maximum (de Fondeville and Davison 2018)',
  references: [
    'de Fondeville, R. and Davison, A. C. (2018). High-dimensional peaks-over-threshold inference. Biometrika 105, 575–592.',
  ],
  like: 'brown-resnick',
  regional: true,
  simulate(dependence, shape, random, options = {}) {
    const storms = new Storms(dependence, shape, random, options);
    const { given } = options;
    const { size, gridIndex } = storms;
    const peak = new Float64Array(size);
    const event = new Float64Array(size);
    const values = new Float32Array(shape.count * size);
    for (let t = 0; t < shape.count; t++) {
      if (given) storms.drawFreely(gridIndex.indexOf(given.site), given.values[t], event);
      else {
        let anchor: number;
        do anchor = random.index(size);
        while (!storms.propose(anchor, 0, peak, size));
        storms.raise(anchor, random.exponential(), event.fill(-Infinity), 0);
      }
      for (let site = 0; site < size; site++) values[t * size + gridIndex[site]] = event[site];
    }
    return { ...shape, values };
  },
  chiAt: () => brownResnick.chiLimit,
  tabulated: undefined,
  bySeparation: byTheta((_, theta) => 2 - theta),
  pairDensity: undefined,
};
