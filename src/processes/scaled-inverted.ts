/**
 * The random scale of Huser and Wadsworth (2019) on an inverted Brown–Resnick field V:
 * X(s) = δE + (1 − δ)V(s). It is the inverted model at δ = 0, and asymptotically dependent for δ > ½.
 *
 * The lesser of V at two sites is exponential with rate θ, their extremal coefficient. So the lesser
 * of X is δE + (1 − δ)E′/θ, a sum of the same kind as its margin, and every χ has a closed form.
 */
import { cellCount } from '../data/fields';
import { invertedBrownResnick } from './brown-resnick';
import { huserWadsworth } from './huser-wadsworth';
import type { Process } from './process';
import { etaUnderScale, fromExponential, splitGiven, toExponential } from './random-scale';
import { extremalCoefficient } from './storms';

export const scaledInverted: Process = {
  name: 'Scaled inverted Brown–Resnick',
  hint: 'Like Huser–Wadsworth, but where events shrink they do so at a steadier pace.',
  description:
    'a random scale mixture (Huser and Wadsworth 2019) of the inverted Brown–Resnick process (Wadsworth and Tawn 2012) with a power variogram',
  references: [...huserWadsworth.references, ...invertedBrownResnick.references],
  like: 'huser-wadsworth',
  family: 'variogram',
  hasDelta: true,
  regional: false,
  simulate(dependence, shape, random, options = {}) {
    const { delta } = dependence;
    const parts = options.given && splitGiven(options.given, delta, random);
    const { values } = invertedBrownResnick.simulate(dependence, shape, random, {
      ...options,
      given: parts?.local,
    });
    const cells = cellCount(shape);
    for (let t = 0; t < shape.count; t++) {
      const common = delta * (parts?.common[t] ?? random.exponential());
      for (let i = t * cells; i < (t + 1) * cells; i++)
        values[i] = toExponential(common + (1 - delta) * values[i], delta);
    }
    return { ...shape, values };
  },
  chiAt: (level) => (scaled, dependence) => {
    const { delta } = dependence;
    const threshold = fromExponential(-Math.log1p(-level), delta);
    const total = delta + (1 - delta) / extremalCoefficient(scaled, dependence);
    return Math.exp(-toExponential(threshold / total, delta / total)) / (1 - level);
  },
  chiLimit(scaled, dependence) {
    const { delta } = dependence;
    if (delta <= 0.5) return 0;
    return (2 * delta - 1) / (delta - (1 - delta) / extremalCoefficient(scaled, dependence));
  },
  eta: etaUnderScale(invertedBrownResnick.eta),
};
