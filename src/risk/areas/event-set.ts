/** Simulated extreme events over an area, in the data's units. */
import { fieldAt } from '../../data/fields';
import { Refusal } from '../../data/refusal';
import { type Checkpoint, type Pause, pauseIn } from '../../jobs/checkpoint';
import { gradually } from '../../jobs/steps';
import { Random } from '../../math/random';
import type { EventSampler } from '../../processes/process';
import type { EventSet } from '../../results/risk';
import { extremesOf } from '../margins/margins';
import { periodOfRate, rateOfPeriod } from '../margins/tail';
import { calibrate, type Calibration, corrected } from './calibration';
import { catalogue } from './catalogue';
import { type AreaModel, representatives } from './model';
import { chanceOfRate, type Persistence, rateOfChance, periodFactor } from './persistence';
import { arealSeries, surveySites, tailAt, type Weighted } from './record';
import { scaleMaker } from './scales';

/** Events are those in which some site passes the level of the first period. They are spread evenly up to the second. */
const EVENT_PERIODS = [2, 1000];
const OBSERVED = 20;

async function observedEvents(
  { fields, margins, times, sign }: AreaModel,
  area: Weighted,
  pause: Pause,
): Promise<EventSet['observed']> {
  const { means } = await arealSeries(fields, area, area.weights, pause);
  const steps = [...extremesOf(means, margins.timeline, margins.settings).steps]
    .sort((a, b) => means[b] - means[a])
    .slice(0, OBSERVED);
  const values = new Float32Array(steps.length * area.sites.length);
  steps.forEach((t, k) => {
    const field = fieldAt(fields, t);
    values.set(
      area.sites.map((site) => sign * field[site]),
      k * area.sites.length,
    );
  });
  return {
    values,
    means: Float32Array.from(steps, (t) => sign * means[t]),
    times: steps.map((t) => times[t]),
  };
}

/** From chances at one step, in the order of severity. The rates of the first events then add up to how often their means are passed. */
function ratesOf(
  chances: number[],
  persistence: Persistence,
  calibration: Calibration,
): Float64Array {
  let [total, before] = [0, 0];
  return Float64Array.from(
    chances,
    (chance) =>
      -before +
      (before = corrected(calibration, rateOfChance(persistence, Math.min(1, (total += chance))))),
  );
}

function* conditional(
  sample: EventSampler,
  size: number,
  site: number,
  exponential: number,
  count: number,
): Generator<[Float32Array, number]> {
  const field = new Float32Array(size);
  for (let k = 0; k < count; k++) {
    sample(site, exponential, field);
    yield [field, 0];
  }
}

export async function eventSet(
  model: AreaModel,
  area: Weighted,
  { count, given, seed }: { count: number; given?: { site: number; value: number }; seed: number },
  checkpoint: Checkpoint,
): Promise<Pick<EventSet, 'sites' | 'values' | 'means' | 'rates' | 'given' | 'observed'>> {
  const [{ fields, margins, sign }, pause, size] = [
    model,
    pauseIn(checkpoint, 'Preparing to simulate'),
    area.sites.length,
  ];
  const sites = [...new Set([...area.sites, ...(given ? [given.site] : [])])];
  const { bulks, persistence } = await surveySites(fields, margins, sites, pause);
  const makeScale = scaleMaker(persistence);
  const scales = sites.map((site) => makeScale(tailAt(margins, site), bulks.get(site)));
  const known = given ? sites.indexOf(given.site) : -1;
  const exponential = given ? Math.max(1e-3, scales[known].exponentialAt(sign * given.value)) : 0;
  if (exponential > 40)
    throw new Refusal(
      `By the tail that was fitted there, a value of ${given?.value} cannot happen (--value).`,
    );

  const random = new Random(seed, 'events');
  const sample = await gradually(
    model.sampler(model.dependence, model.pointsOf(sites), random),
    pause,
  );
  const [floor, top] = EVENT_PERIODS.map(
    (period) =>
      -Math.log(chanceOfRate(persistence, rateOfPeriod(period * periodFactor(persistence)))),
  );
  const drawn = given
    ? conditional(sample, sites.length, known, exponential, count)
    : catalogue(
        sample,
        { floors: area.weights.map(() => floor), weights: area.weights, span: top - floor, count },
        random,
      );
  const events: { values: Float32Array; mean: number; chance: number }[] = [];
  for (const [field, chance] of drawn) {
    await checkpoint({ phase: 'Simulating', done: events.length, total: count });
    const values = new Float32Array(size);
    let mean = 0;
    for (let i = 0; i < size; i++) {
      const value = i === known && given ? sign * given.value : scales[i].valueAt(field[i]);
      values[i] = sign * value;
      mean += area.weights[i] * value;
    }
    events.push({ values, mean, chance });
  }

  const few = representatives(area, model.pointsOf(area.sites));
  events.sort((a, b) => b.mean - a.mean);
  const values = new Float32Array(count * size);
  events.forEach((event, k) => values.set(event.values, k * size));
  return {
    ...{ sites: area.sites, values, means: Float32Array.from(events, ({ mean }) => sign * mean) },
    rates: given
      ? undefined
      : ratesOf(
          events.map(({ chance }) => chance),
          persistence,
          await calibrate(
            model,
            few,
            few.sites.map((site) => scales[sites.indexOf(site)]),
            persistence,
            seed,
            pause,
          ),
        ),
    given: given && {
      ...given,
      period: periodOfRate(rateOfChance(persistence, Math.exp(-exponential))),
    },
    observed: await observedEvents(model, area, pause),
  };
}
