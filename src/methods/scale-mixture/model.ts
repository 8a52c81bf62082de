/** The scale mixture for the sampler. Above its threshold a gauge is generalised Pareto, with one shape ξ for all. */
import { type TableAxis, tabulateSurface } from '../../math/interpolate';
import { quickQuantile } from '../../math/quick-normal';
import type { Rising } from '../../math/rising';
import { Spline, splineNodes } from '../../math/spline';
import { reduced } from '../../math/tail-shape';
import type { Parameter } from '../../multivariate/model';
import { paretoTail } from '../../prediction/margin';
import type { Family, Instance, Problem } from '../../prediction/noisy/model';
import type { ScaleModel } from './names';
import { lawOf, scoresOf } from './scales';

/** In the root of an excess's rarity plus a little. Steps are then short at the threshold. */
const [OFFSET, ROOTS] = [0.5, { low: Math.sqrt(0.5), high: 3.5, steps: 40 }];

type Setting = Pick<Problem, 'tau' | 'parameters'>;
type Curves = (weight: number, noise: number) => Spline;
/** Every leg of a chain asks for the same. */
let latest: { key: string; curves: Curves } | undefined;

const axisOf = ({ low, high }: Parameter, steps: number): TableAxis => ({
  low: Math.log(low),
  high: Math.log(high),
  steps,
});

/** From that root to asinh X. Quadrature at every step would take too long, so it is done on a grid of both parameters, as the chains reach it. */
function curvesOf(model: ScaleModel, { tau, parameters: [weight, noise] }: Setting): Curves {
  const axes = [axisOf(weight, 160), axisOf(noise, 30)] as const;
  const key = JSON.stringify([model, tau, axes]);
  if (latest?.key === key) return latest.curves;
  const scores = new Map<string, Rising>();
  const surfaces = Array.from(splineNodes(ROOTS), (root) =>
    tabulateSurface(
      (x, y) => {
        const own = scores.get(`${x} ${y}`) ?? scoresOf(lawOf(model, Math.exp(x), Math.exp(y)));
        scores.set(`${x} ${y}`, own);
        return Math.asinh(own.inverse(-quickQuantile((1 - tau) * Math.exp(OFFSET - root * root))));
      },
      ...axes,
    ),
  );
  const curves: Curves = (x, y) =>
    new Spline(
      ROOTS,
      Float64Array.from(surfaces, (at) => at(Math.log(x), Math.log(y))),
    );
  latest = { key, curves };
  return curves;
}

/** Slopes are multiplied in runs of this many, since their logs would take most of the time. */
const RUN = 32;

function lift(curve: Spline, shape: number, excesses: Float64Array): number {
  const unit = 1 / (1 - shape);
  let logSlopes = excesses.length * Math.log(unit / 4);
  let slopes = 1;
  for (let k = 0; k < excesses.length; k++) {
    const rarity = reduced(unit * excesses[k], shape);
    const root = Math.sqrt(rarity + OFFSET);
    const level = curve.at(root);
    const rise = Math.exp(level);
    const fall = 1 / rise;
    excesses[k] = (rise - fall) / 2;
    logSlopes += level - shape * rarity;
    slopes *= ((1 + fall * fall) * curve.slope) / root;
    if ((k + 1) % RUN > 0) continue;
    logSlopes += Math.log(slopes);
    slopes = 1;
  }
  return logSlopes + Math.log(slopes);
}

/** The parameters are δ or β, the noise, the range, the smoothness and ξ. */
export function familyOf(model: ScaleModel, setting: Setting): Family {
  const curveAt = curvesOf(model, setting);
  return {
    ofLayer: [2, 3],
    correlationAt: ([, , range, smoothness]) => ({ range, smoothness, nugget: 0 }),
    at([weight, noise, , , shape]): Instance {
      const [curve, law] = [curveAt(weight, noise), lawOf(model, weight, noise)];
      return {
        ...law,
        logPrior: 0,
        tail: paretoTail(shape),
        threshold: Math.sinh(curve.at(ROOTS.low)),
        lift: (excesses) => lift(curve, shape, excesses),
        scores: () => scoresOf(law),
      };
    },
  };
}
