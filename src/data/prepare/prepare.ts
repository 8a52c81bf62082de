/** Applies a `Preparation` to data that have just been read. Their values may be overwritten. */
import type { Steps } from '../../jobs/steps';
import type { AnyDataset, VariableInfo } from '../dataset';
import type { Preparation } from '../options';
import { Refusal, requireWhole } from '../refusal';
import { changeEachSeries, constantTerm, residualMaker, seasonTerms, trendTerm } from './cycles';
import { blockMaxima, coarsened, thinned } from './reduce';
import { LEAST_SEASON, rankBySeason } from './seasonal-ranks';
import { type Seasons, seasonsOf } from './seasons';
import { takeDifferences } from './totals';

function requireSeasons(times: string[], length: number | undefined): Seasons {
  if (length !== undefined) requireWhole('The length of a cycle', length, 2, times.length);
  const seasons = seasonsOf(times, length);
  if (seasons) return seasons;
  throw new Refusal(
    'Removing the seasonal cycle takes about two years of dated data, or two cycles of a given length (--season-length).',
  );
}

/** Takes off the cycle and the trend as asked, and says what the values then are. */
function* steady(
  { fields, times, variable }: AnyDataset,
  { deseasonalise, seasonalRanks, seasonLength, detrend }: Preparation,
): Steps<VariableInfo> {
  const seasonal = deseasonalise || seasonalRanks || seasonLength !== undefined;
  if (!seasonal && !detrend) return variable;
  const seasons = seasonal ? requireSeasons(times, seasonLength) : undefined;
  const terms = [
    ...constantTerm(times),
    ...(seasons ? seasonTerms(seasons) : []),
    ...(detrend ? trendTerm(times) : []),
  ];
  if (seasons && seasonalRanks) {
    if (seasons.size < LEAST_SEASON)
      throw new Refusal(
        `Ranking by season takes ${LEAST_SEASON} values in each season, and these data have ${Math.floor(seasons.size)}. Remove the seasonal mean instead (--deseasonalise).`,
      );
    yield* rankBySeason(fields, seasons, detrend ? terms : undefined);
    return { ...variable, label: `${variable.label}, percentile for the season`, units: '%' };
  }
  yield* changeEachSeries(fields, residualMaker(terms));
  return { ...variable, label: `${variable.label}, anomaly` };
}

export function* prepare(read: AnyDataset, preparation: Preparation): Steps<AnyDataset> {
  const { coarsen, lowerTail, thin } = preparation;
  let dataset = read;
  if (preparation.differences) {
    takeDifferences(read);
    dataset = {
      ...read,
      variable: { ...read.variable, label: `${read.variable.label}, per step` },
    };
  }
  if (coarsen !== undefined) {
    if ('stations' in dataset) throw new Refusal('Only a grid can be coarsened.');
    dataset = coarsened(dataset, coarsen);
  }
  let variable = yield* steady(dataset, preparation);
  if (lowerTail) {
    const { values } = dataset.fields;
    for (let i = 0; i < values.length; i++) values[i] = 0 - values[i];
    variable = { ...variable, label: `${variable.label}, negated` };
  }
  dataset = { ...dataset, variable };
  if (preparation.blockMaxima !== undefined)
    dataset = blockMaxima(dataset, preparation.blockMaxima);
  return thin === undefined ? dataset : thinned(dataset, thin);
}
