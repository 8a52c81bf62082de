/** On simulated records: whether the intervals for an area hold the truth, and how often a comparison finds a change. */
import type { Context } from '../api/analyser';
import { comparePeriods } from '../api/compare';
import { dataFrom } from '../api/data';
import { riskOver } from '../api/risk';
import { cellCount, fieldAt } from '../data/fields';
import { unwatched } from '../jobs/checkpoint';
import { Random } from '../math/random';
import { mean, quantile } from '../math/summary';
import { isotropic } from '../processes/dependence';
import type { IntervalEstimate } from '../results/row';
import { DEFAULT_SETTINGS } from '../results/settings';
import { DEFAULT_FDR } from '../risk/change';
import { rounded, type StudyOptions } from '../trials/trial';
import { asRecord, type Climate, simulateYears, YEAR } from './climates';

const CLIMATE: Climate = {
  margins: 'seasonal rain, partly dry, to 1 mm',
  model: 'huser-wadsworth',
  dependence: { ...isotropic(3, 1), delta: 0.4 },
  persistence: 0.6,
};
const [SIZE, YEARS, TRUE_YEARS] = [{ width: 8, height: 8 }, 30, 5000];
const QUESTION = { share: 1 / 3, period: 20, value: 90.5 };

/** From each year's largest mean, and whether the area was hit in it. */
function truthOf(seed: number): { hit: number; mean: number } {
  const [means, shared, batch] = [new Float64Array(TRUE_YEARS), new Float64Array(TRUE_YEARS), 100];
  const needed = Math.ceil(QUESTION.share * cellCount(SIZE));
  for (let first = 0; first < TRUE_YEARS; first += batch) {
    const fields = simulateYears(CLIMATE, SIZE, batch, new Random(seed, 'true risk', first));
    for (let t = 0; t < fields.count; t++) {
      const [field, year] = [fieldAt(fields, t), first + Math.floor(t / YEAR)];
      means[year] = Math.max(means[year], mean(field));
      shared[year] ||= Number(
        field.reduce((count, value) => count + Number(value > QUESTION.value), 0) >= needed,
      );
    }
  }
  return { hit: -Math.log1p(-mean(shared)), mean: quantile(means, 1 - 1 / QUESTION.period) };
}

export async function* riskStudy(
  { seed, sets, checkpoint }: StudyOptions,
  context: Context,
): AsyncGenerator<object, void> {
  const [truth, found] = [
    truthOf(seed),
    { hit: [] as IntervalEstimate[], mean: [] as IntervalEstimate[] },
  ];
  for (let set = 0; set < sets; set++) {
    await checkpoint({ phase: 'Areas', done: set, total: sets });
    const data = dataFrom(
      asRecord(simulateYears(CLIMATE, SIZE, YEARS, new Random(seed, 'risk', set))),
    );
    const risk = await riskOver(
      data,
      { ...QUESTION, settings: DEFAULT_SETTINGS, tail: {}, seed },
      { ...context, checkpoint: unwatched },
    );
    found.hit.push(risk.hit);
    found.mean.push(risk.mean);
  }
  for (const quantity of ['hit', 'mean'] as const) {
    const ratios = Float64Array.from(found[quantity], ({ estimate }) => estimate / truth[quantity]);
    yield {
      ...{ quantity, sets, truth: rounded(truth[quantity]) },
      estimateOverTruth: [0.1, 0.5, 0.9].map((p) => rounded(quantile(ratios, p))),
      coverage: mean(
        found[quantity].map(({ lower, upper }) =>
          Number(lower <= truth[quantity] && truth[quantity] <= upper),
        ),
      ),
    };
  }
}

/** Nothing changes, so any discovery is false, and the rate is the share of maps that have one. */
export async function* changeStudy(
  { seed, sets, checkpoint }: StudyOptions,
  context: Context,
): AsyncGenerator<object, void> {
  const order = { given: { window: 8 }, tail: {}, period: QUESTION.period, fdr: DEFAULT_FDR };
  for (const years of [2, 30]) {
    const alarms: Record<string, number> = {};
    for (let set = 0; set < sets; set++) {
      await checkpoint({ phase: 'Changes', done: set, total: sets });
      const data = dataFrom(
        asRecord(
          simulateYears(
            CLIMATE,
            { width: 14, height: 14 },
            years,
            new Random(seed, 'change', years, set),
          ),
        ),
      );
      for (const { name, rose, fell } of (
        await comparePeriods(data, order, { ...context, checkpoint: unwatched })
      ).changes)
        alarms[name] = (alarms[name] ?? 0) + Number(rose + fell > 0);
    }
    yield { years, sets, mapsWithADiscovery: alarms };
  }
}
