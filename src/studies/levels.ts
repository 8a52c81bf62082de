/** 50-year levels from 30 persistent years, against GEV fits to each cell's own yearly maxima. */
import { dataFrom } from '../api/data';
import { levelsOf } from '../api/levels';
import { Random } from '../math/random';
import { mean, quantile, standardDeviation } from '../math/summary';
import { isotropic } from '../processes/dependence';
import type { LevelMap } from '../results/levels';
import { rounded, type StudyOptions } from '../trials/trial';
import { asRecord, type Climate, MARGINS, maximaOf, simulateYears } from './climates';

const [SIDE, YEARS, PERIOD, TRUE_YEARS] = [12, 30, 50, 50_000];

const DEPENDENCES = [
  { model: 'gaussian', dependence: isotropic(2, 1), persistence: 0.5 },
  { model: 'huser-wadsworth', dependence: { ...isotropic(4, 1), delta: 0.45 }, persistence: 0.8 },
] as const;

/** For each column, from the maxima of very many years at the west and east edges. Its log is nearly linear between. */
function trueLevels(climate: Climate, seed: number): number[] {
  const [west, east] = [0, 1].map((edge) =>
    quantile(
      maximaOf(
        simulateYears(
          climate,
          { width: 1, height: 1 },
          TRUE_YEARS,
          new Random(seed, 'true level'),
          edge,
        ).values,
      ),
      1 - 1 / PERIOD,
    ),
  );
  return Array.from({ length: SIDE }, (_, x) => west * (east / west) ** (x / (SIDE - 1)));
}

export async function* returnLevelStudy({
  seed,
  sets,
  checkpoint,
}: StudyOptions): AsyncGenerator<object, void> {
  for (const margins of Object.keys(MARGINS) as Climate['margins'][]) {
    for (const process of DEPENDENCES) {
      const climate = { margins, ...process };
      const truth = trueLevels(climate, seed);
      const scores: Record<'pooled' | 'alone', number[][]> = { pooled: [], alone: [] };
      const scoreOf = ({
        columns: { level, level_lower: lower, level_upper: upper },
      }: LevelMap): number[] => {
        const errors = level.map((value, site) => value - truth[site % SIDE]);
        const share = (holds: (site: number) => boolean): number =>
          mean(level.map((_, site) => Number(holds(site))));
        return [
          mean(errors.map((error) => error ** 2)),
          mean(errors.map(Math.abs)),
          mean(errors),
          share((site) => !(lower[site] <= truth[site % SIDE])),
          share((site) => upper[site] < truth[site % SIDE]),
        ];
      };
      for (let set = 0; set < sets; set++) {
        await checkpoint({ phase: margins, done: set, total: sets });
        const data = dataFrom(
          asRecord(
            simulateYears(
              climate,
              { width: SIDE, height: SIDE },
              YEARS,
              new Random(seed, 'levels', margins, process.model, set),
            ),
          ),
        );
        const context = { checkpoint: (): Promise<void> => Promise.resolve() };
        scores.pooled.push(scoreOf(await levelsOf(data, { tail: {}, period: PERIOD }, context)));
        scores.alone.push(
          scoreOf(
            await levelsOf(
              data,
              { tail: { distribution: 'gev', pool: 1 }, period: PERIOD },
              context,
            ),
          ),
        );
      }
      const [pooled, alone] = [scores.pooled, scores.alone].map((rows) =>
        rows[0].map((_, k) => mean(rows.map((row) => row[k]))),
      );
      yield {
        ...{ margins, model: process.model, persistence: process.persistence, sets },
        rootMeanSquareRatio: rounded(Math.sqrt(pooled[0] / alone[0])),
        absoluteRatio: rounded(pooled[1] / alone[1]),
        biasOverError: rounded(pooled[2] / Math.sqrt(pooled[0])),
        coverage: rounded(1 - pooled[3] - pooled[4]),
        coverageError: rounded(
          standardDeviation(scores.pooled.map((row) => row[3] + row[4])) / Math.sqrt(sets),
        ),
        tooLow: rounded(pooled[4]),
        gevCoverage: rounded(1 - alone[3] - alone[4]),
      };
    }
  }
}
