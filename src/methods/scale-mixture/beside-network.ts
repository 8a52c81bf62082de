/** How much accuracy the neural estimator leaves: its δ and χ beside the full posterior's, on the same small sets. */
import { DEFAULT_ESTIMATOR } from '../../estimator/catalogue';
import { unwatched } from '../../jobs/checkpoint';
import { timed } from '../../jobs/stopwatch';
import type { Random } from '../../math/random';
import { evenlyTaken, mean } from '../../math/summary';
import type { Weights } from '../../neural/loading';
import { fitStations, siteReporter } from '../../neural/stations';
import { boundsOf, overMembers } from '../../prediction/answers';
import { simulateDays } from '../../prediction/fields';
import type { Gauges } from '../../prediction/gauges';
import { logDistances } from '../../prediction/layer';
import type { Member } from '../../prediction/member';
import { rowIn, transposed } from '../../prediction/rows';
import { PROCESSES } from '../../processes';
import { isotropic } from '../../processes/dependence';
import { atDistance, regionAt } from '../../regions/stations';
import { estimateRow } from '../../results/reporter';
import { intervalIn, type Row, rowOf } from '../../results/row';
import { eachSet, rounded, type StudyOptions, UNIT_CELL } from '../../trials/trial';
import { emptyGauges, fitGauges, recoveryOf } from '../predict-trials';
import { scaleMixture } from './index';
import { USUAL_LEVEL } from './names';

const [STATIONS, FIELDS, DISTANCE] = [15, 100, 0.25];
const SETTINGS = { model: 'huser-wadsworth', tau: USUAL_LEVEL } as const;
const [MEMBERS, DAYS] = [100, 5000];

/** Of days that each member simulates at two places. */
async function chiOf(members: Member[], gauges: Gauges, seed: number): Promise<Row> {
  const places = { x: Float64Array.of(0, DISTANCE), y: new Float64Array(2), covariates: [] };
  const { value, lower, upper } = boundsOf(
    await overMembers(
      { members: evenlyTaken(members, MEMBERS), gauges, places, seed, checkpoint: unwatched },
      ({ margins, days }, random) => {
        const values = simulateDays(days(DAYS), logDistances(places), random);
        const [first, second] = margins.map(({ quantile }, place) => {
          const threshold = quantile(USUAL_LEVEL);
          return rowIn(values, place, DAYS).map((own) => Number(own > threshold));
        });
        return [(2 * mean(first.map((own, t) => own * second[t]))) / (mean(first) + mean(second))];
      },
    ),
  );
  return rowOf('chi', { estimate: value[0], lower: lower[0], upper: upper[0] });
}

type Outcome = Record<'posterior' | 'neural', [seconds: number, row: Row]> & { truth: Row };

/** Isotropic and without a nugget of either kind, which is the one case that both models hold. */
async function outcomeOf(random: Random, seed: number, weights: Weights): Promise<Outcome> {
  const gauges = emptyGauges(STATIONS, FIELDS, random);
  const truth = {
    ...isotropic(random.logUniform(0.1, 1), random.logUniform(0.25, 1)),
    delta: random.uniform(0.1, 0.8),
  };
  const shape = { width: STATIONS, height: 1, count: FIELDS };
  const fields = PROCESSES[SETTINGS.model].simulate(truth, shape, random, { points: gauges });
  gauges.values = transposed(Float64Array.from(fields.values), STATIONS);
  const region = atDistance(regionAt(fields, [...gauges.x.keys()], gauges), DISTANCE);
  const networks = await weights.stations(DEFAULT_ESTIMATOR);
  const [long, { row, members }] = await timed(() =>
    fitGauges(scaleMixture, gauges, {}, seed, weights),
  );
  const [short, neural] = await timed(() => fitStations(region, SETTINGS, networks));
  return {
    truth: estimateRow(
      siteReporter(region, SETTINGS, networks.estimator.prior),
      { ...truth, range: truth.range / region.spacing },
      UNIT_CELL,
    ),
    posterior: [long, { ...row, ...(await chiOf(members, gauges, seed)) }],
    neural: [short, neural.row],
  };
}

/** Both are scored on the sets where the posterior's δ converged. */
export async function besideNetwork(options: StudyOptions, weights: Weights): Promise<object> {
  const all = await eachSet('beside the network', options, (random, seed) =>
    outcomeOf(random, seed, weights),
  );
  const both = all.filter(({ posterior: [, { delta }] }) => Number.isFinite(delta));
  const scored = (method: 'posterior' | 'neural'): object => ({
    ...Object.fromEntries(
      ['delta', 'chi'].map((id) => [
        id,
        recoveryOf(
          both.map((one) => ({ truth: one.truth[id] ?? NaN, ...intervalIn(one[method][1], id) })),
        ),
      ]),
    ),
    seconds: rounded(mean(all.map((one) => one[method][0]))),
  });
  return {
    ...{ check: 'beside the network', stations: STATIONS, fields: FIELDS, sets: all.length },
    ...{
      withheld: all.length - both.length,
      posterior: scored('posterior'),
      neural: scored('neural'),
    },
  };
}
