/** What a `Preparation` does to each site once any differences and means over squares are taken. It is the same for all. */
import type { Task } from '../../jobs/executor';
import { gradually, type Steps } from '../../jobs/steps';
import { type Fields, takeFields } from '../fields';
import type { Preparation } from '../options';
import { Refusal, requireWhole } from '../refusal';
import { constantTerm, removeTerms, seasonTerms, type Terms, trendTerm } from './cycles';
import { blockMaxima, type MaximaPlan, planMaxima, planThinning } from './reduce';
import { LEAST_SEASON, rankBySeason } from './seasonal-ranks';
import { type Seasons, seasonsOf } from './seasons';

export interface Recipe {
  /** What is fitted and taken off. With `ranked`, only its last term is. */
  terms?: Terms;
  ranked?: Seasons;
  negated?: boolean;
  maxima?: MaximaPlan;
  kept?: Int32Array;
}

function requireSeasons(times: string[], length: number | undefined): Seasons {
  if (length !== undefined) requireWhole('The length of a cycle', length, 2, times.length);
  const seasons = seasonsOf(times, length);
  if (seasons) return seasons;
  throw new Refusal(
    'Removing the seasonal cycle takes about two years of dated data, or two cycles of a given length (--season-length).',
  );
}

function steadying(
  times: string[],
  { deseasonalise, seasonalRanks, seasonLength, detrend }: Preparation,
): Recipe {
  const seasonal = deseasonalise || seasonalRanks || seasonLength !== undefined;
  if (!seasonal && !detrend) return {};
  const seasons = seasonal ? requireSeasons(times, seasonLength) : undefined;
  const terms = [
    ...constantTerm(times),
    ...(seasons ? seasonTerms(seasons) : []),
    ...(detrend ? trendTerm(times) : []),
  ];
  if (!seasons || !seasonalRanks) return { terms };
  if (seasons.size < LEAST_SEASON)
    throw new Refusal(
      `Ranking by season takes ${LEAST_SEASON} values in each season, and these data have ${Math.floor(seasons.size)}. Remove the seasonal mean instead (--deseasonalise).`,
    );
  return { ranked: seasons, terms: detrend ? terms : undefined };
}

/** With the times of the fields that it gives. */
export function recipeFor(times: string[], preparation: Preparation): [Recipe, string[]] {
  const { lowerTail, blockMaxima: size, thin } = preparation;
  const steadied = steadying(times, preparation);
  const maxima = size === undefined ? undefined : planMaxima(times, size);
  const labels = maxima?.blocks.map(({ label }) => label) ?? times;
  const kept = thin === undefined ? undefined : planThinning(labels.length, thin);
  return [
    { ...steadied, negated: lowerTail, maxima, kept },
    kept ? Array.from(kept, (t) => labels[t]) : labels,
  ];
}

/** The fields may be overwritten. */
export function* follow(
  fields: Fields,
  { terms, ranked, negated, maxima, kept }: Recipe,
): Steps<Fields> {
  if (ranked) yield* rankBySeason(fields, ranked, terms);
  else if (terms) yield* removeTerms(fields, terms);
  const { values } = fields;
  for (let i = 0; negated && i < values.length; i++) values[i] = 0 - values[i];
  const reduced = maxima ? blockMaxima(fields, maxima) : fields;
  return kept ? takeFields(reduced, kept) : reduced;
}

export const PREPARE: Task<Fields, Fields, Recipe> = {
  id: 'prepare',
  run: (fields, { shared, pause }) => gradually(follow(fields, shared), pause),
};
