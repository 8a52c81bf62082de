/** At stations: a narrower prior beside the wide one, and the bootstrap beside the posterior. */
import { DEFAULT_ESTIMATOR, type EstimatorId } from '../estimator/catalogue';
import type { StationEstimator } from '../estimator/stations/estimator';
import { unwatched } from '../jobs/checkpoint';
import type { Job } from '../jobs/executor';
import { timed } from '../jobs/stopwatch';
import { mean } from '../math/summary';
import type { StationLoader } from '../neural/loading';
import { bootstrapStations } from '../neural/station-bootstrap';
import { fitStations } from '../neural/stations';
import { drawFromPrior } from '../processes/prior';
import type { LaggedSites } from '../regions/stations';
import type { Fit } from '../results/fit';
import type { NetworkSize } from '../training/stations/recipe';
import { type Scored, scoresOf, settingsAt, simulatedStations } from '../trials/stations';
import { eachSet, type Outcome, rounded, type StudyOptions } from '../trials/trial';

type Fitter = (region: LaggedSites, settings: Scored['settings']) => Promise<Fit>;

const fitterOf =
  (estimator: StationEstimator): Fitter =>
  (region, settings) =>
    fitStations(region, settings, { estimator });

/** Every fitter gets the same exact simulations from the estimator's prior, on fresh layouts. */
async function outcomesAtStations(
  { id: { model }, prior }: StationEstimator,
  fitters: Fitter[],
  { stations, fields }: NetworkSize,
  tau: number,
  options: StudyOptions,
): Promise<Outcome[]> {
  const settings = settingsAt(model, tau);
  const sets = await eachSet(`${model} stations`, options, async (random) => {
    const truth = drawFromPrior(prior, random);
    const region = simulatedStations(model, truth, stations, fields, random);
    const scored: (Scored & { seconds: number })[] = [];
    for (const fitter of fitters) {
      const [seconds, fit] = await timed(() => fitter(region, settings));
      scored.push({ truth, settings, fit, seconds });
    }
    return scored;
  });
  return fitters.map((_, k) => {
    const own = sets.map((set) => set[k]);
    const millisecondsPerFit = rounded(1000 * mean(own.map(({ seconds }) => seconds)));
    return {
      line: { model, stations, fields, tau, ...scoresOf(prior, own), millisecondsPerFit },
      pairs: own.map(({ truth, fit }) => ({ truth, estimate: fit.dependence })),
    };
  });
}

/** The sets come from the first one's prior. */
export const recoveryAtStations = (
  estimators: StationEstimator[],
  size: NetworkSize,
  tau: number,
  options: StudyOptions,
): Promise<Outcome[]> =>
  outcomesAtStations(estimators[0], estimators.map(fitterOf), size, tau, options);

const [SIZE, TAU, RESAMPLES] = [{ stations: 30, fields: 200 }, 0.9, 100];

export async function* stationPriorStudy(
  narrow: StationEstimator,
  load: StationLoader,
  options: StudyOptions,
): AsyncGenerator<object, void> {
  const wide = await load({ ...DEFAULT_ESTIMATOR, model: narrow.id.model });
  const size = {
    stations: Math.min(SIZE.stations, narrow.serves.window[1]),
    fields: Math.min(SIZE.fields, narrow.serves.fields[1]),
  };
  const outcomes = await recoveryAtStations([narrow, wide.estimator], size, TAU, options);
  yield* outcomes.map(({ line }, k) => ({ prior: [narrow.id.prior, 'wide'][k], ...line }));
}

export async function* stationBootstrapStudy(
  id: EstimatorId,
  load: StationLoader,
  options: StudyOptions & Pick<Job, 'executorFor'>,
): AsyncGenerator<object, void> {
  const { estimator } = await load(id);
  const credible = fitterOf(estimator);
  const resampled: Fitter = async (region, settings) =>
    bootstrapStations(region, await credible(region, settings), {
      ...options,
      ...{ checkpoint: unwatched, settings, estimator, resamples: RESAMPLES },
    });
  const outcomes = await outcomesAtStations(estimator, [credible, resampled], SIZE, TAU, options);
  yield* outcomes.map(({ line }, k) => ({ intervals: ['posterior', 'bootstrap'][k], ...line }));
}
