/** What seasons do to a fit, and how much of it each preparation undoes. */
import { dataFrom } from '../api/data';
import { fitData } from '../api/fit';
import type { Dataset, Held } from '../data/dataset';
import { cellCount } from '../data/fields';
import type { Preparation } from '../data/options';
import { prepare } from '../data/prepare/prepare';
import { inlineJob } from '../jobs/executor';
import { atOnce } from '../jobs/steps';
import { normalQuantile } from '../math/normal';
import { mean } from '../math/summary';
import { DEFAULT_METHOD } from '../methods';
import type { Weights } from '../neural/loading';
import { DEFAULT_SEED, MAX_SEED } from '../results/settings';
import { DEFAULT_SIMULATION } from '../simulation/settings';
import { simulateDataset } from '../simulation/simulate';
import { eachSet, rounded, type StudyOptions } from '../trials/trial';

const [SIDE, LAG] = [10, 6];

/** From a unit exponential value, where `wave` goes from 1 in January to −1 in July. */
const CLIMATES = {
  rain: (value: number, wave: number): number =>
    Math.max(0, value + Math.log(0.35 + 0.2 * wave)) * (6 + 4 * wave),
  temperature: (value: number, wave: number): number =>
    12 * wave - (2 + 0.7 * wave) * normalQuantile(Math.exp(-value)),
};

const RECORDS = [
  {
    record: '10 years of days',
    length: 3652,
    timeAt: (t: number): number => Date.UTC(2001, 0, 1 + t),
  },
  {
    record: '30 years of months',
    length: 360,
    timeAt: (t: number): number => Date.UTC(2001, t, 15),
  },
];

const PREPARATIONS: Record<string, Preparation> = {
  none: {},
  deseasonalise: { deseasonalise: true },
  seasonalRanks: { seasonalRanks: true },
};

function withSeasons(
  steady: Held<Dataset>,
  dates: Date[],
  climate: keyof typeof CLIMATES,
): Held<Dataset> {
  const { fields } = steady;
  const waves = dates.map((date) => Math.cos((2 * Math.PI * date.getTime()) / (365.25 * 864e5)));
  const values = fields.values.map((value, i) =>
    CLIMATES[climate](value, waves[Math.floor(i / cellCount(fields))]),
  );
  const times = dates.map((date) => date.toISOString().slice(0, 10));
  return { ...steady, times, fields: { ...fields, values } };
}

export async function* seasonStudy(
  options: StudyOptions,
  weights: Weights,
): AsyncGenerator<object, void> {
  async function fitTo(dataset: Dataset): Promise<number[]> {
    const order = { method: DEFAULT_METHOD.id, given: { lag: LAG }, options: {} };
    const context = { ...inlineJob(), weights };
    const { result } = await fitData(dataFrom(dataset), { ...order, seed: DEFAULT_SEED }, context);
    return ['chi', 'kappa', 'delta'].map((id) => result.row[id] ?? NaN);
  }

  for (const { record, length, timeAt } of RECORDS) {
    const dates = Array.from({ length }, (_, t) => new Date(timeAt(t)));
    for (const climate of ['rain', 'temperature'] as const) {
      const shifts = await eachSet(`${climate}, ${record}`, options, async (random) => {
        const steady = simulateDataset({
          ...DEFAULT_SIMULATION,
          ...{ width: SIDE, height: SIDE, count: dates.length },
          seed: Math.floor(random.uniform(0, MAX_SEED)),
          west: { ...DEFAULT_SIMULATION.west, alpha: 1, kappa: random.uniform(0.5, 2), delta: 0.3 },
        });
        const [wanted, found] = [await fitTo(steady), [] as number[][]];
        for (const preparation of Object.values(PREPARATIONS)) {
          const prepared = atOnce(prepare(withSeasons(steady, dates, climate), preparation));
          found.push((await fitTo(prepared)).map((value, k) => value - wanted[k]));
        }
        return found;
      });
      for (const [i, preparation] of Object.keys(PREPARATIONS).entries()) {
        const [chi, kappa, delta] = [0, 1, 2].map((k) =>
          rounded(mean(shifts.map((ofSet) => ofSet[i][k]))),
        );
        yield { climate, record, preparation, sets: shifts.length, shift: { chi, kappa, delta } };
      }
    }
  }
}
