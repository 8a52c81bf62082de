/** From a record to the problem that a model with noise is fitted to, and from that model's draws to members. */
import { mean, standardDeviation } from '../../math/summary';
import type { Parameter } from '../../multivariate/model';
import { type Gauges, takeDays } from '../gauges';
import { factorOf, logDistances, lowerOf, precisionOf } from '../layer';
import { marginDrawer, USUAL_LOG_SPREAD } from '../local-margins';
import { dayCount, type Days, type Member } from '../member';
import type { RecordMargins } from '../site-margins';
import { readDraw } from './chain';
import { daysGiven } from './hidden';
import type { Family, Problem, Summary } from './model';
import { UNSEEN } from './pass';

/** No estimate is taken to be surer than this, whatever its resamples say. */
const LEAST_ERROR = 0.01;

/** The gauges' errors are one that they share, and one of their own. `share` is that of the record which is not fitted. */
function summaryOf({ estimate, resamples }: RecordMargins, share: number): Summary {
  const { logMeans, shape } = estimate;
  const [centre, shared] = [mean(logMeans), resamples.map((one) => mean(one.logMeans))];
  const varianceOf = (values: number[]): number =>
    Math.max(LEAST_ERROR, standardDeviation(values)) ** 2 / share;
  const common = varianceOf(shared);
  const own = logMeans.map((_, site) =>
    varianceOf(resamples.map((one, b) => one.logMeans[site] - shared[b])),
  );
  return {
    offsets: logMeans.map((logMean) => logMean - centre),
    precision: precisionOf(factorOf(own.length, (i, j) => common + (i === j ? own[i] : 0))),
    shape,
    shapePrecision: 1 / varianceOf(resamples.map((one) => one.shape)),
  };
}

export function problemOf(
  record: Gauges,
  days: number[],
  margins: RecordMargins,
  parameters: Parameter[],
): Problem {
  const { knots, estimate } = margins;
  const { quantiles, logMeans } = estimate;
  const unfitted = 1 - days.length / record.count;
  return {
    gauges: takeDays(record, days),
    tau: knots.tau,
    thresholds: quantiles[knots.count - 1],
    parameters,
    effects: { centre: mean(logMeans), usual: USUAL_LOG_SPREAD, starts: logMeans },
    summary: unfitted > 0 ? summaryOf(margins, unfitted) : undefined,
  };
}

/** Below the threshold the model says nothing, so there the margins are the gauges' own. */
export function memberFor(
  record: Gauges,
  margins: RecordMargins,
  problem: Problem,
  family: Family,
): (draw: number[]) => Member {
  const [drawMargins, logs] = [marginDrawer(record, margins), logDistances(record)];
  return (draw) => (places, random) => {
    const { values, ...tails } = readDraw(problem, draw);
    const [instance, correlation] = [family.at(values), family.correlationAt(values)];
    const { signal, noise, dayAt, tail } = instance;
    const local = drawMargins(places, random, { ...tails, tail });
    return {
      margins: local.margins,
      days(given): Days {
        const [{ scores, valueAt }, { at, inverse }] = [local.scoringFor(given), instance.scores()];
        const found =
          scores &&
          daysGiven(
            {
              ...{ ...instance, kinds: scores.kinds, limits: scores.limits.map(inverse) },
              lower: lowerOf(correlation, logs),
            },
            random,
          );
        const days =
          found?.days ??
          Array.from({ length: dayCount(given) }, () => dayAt(random.exponential(), UNSEEN));
        return {
          correlations: days.map(() => correlation),
          latent: found?.latent,
          valueAt: (place, day, z) =>
            valueAt(
              place,
              at(days[day].scale * signal.at(z) + days[day].width * noise.at(random.normal())),
            ),
        };
      },
    };
  };
}
