/** Applies a `Preparation` to data that have just been read. Their values may be overwritten. */
import type { AnyDataset } from '../dataset';
import type { Preparation } from '../options';
import { Refusal, requireWhole } from '../refusal';
import { constantTerm, removeTerms, seasonTerms, type Terms, trendTerm } from './cycles';
import { blockMaxima, coarsened, thinned } from './reduce';

function requireSeasons(times: string[], length: number | undefined): Terms {
  if (length !== undefined) requireWhole('The length of a cycle', length, 2, times.length);
  const terms = seasonTerms(times, length);
  if (terms) return terms;
  throw new Refusal(
    'Removing the seasonal cycle takes about two years of dated data, or two cycles of a given length (--season-length).',
  );
}

export function prepare(read: AnyDataset, preparation: Preparation): AnyDataset {
  const { coarsen, deseasonalise, seasonLength, detrend, lowerTail, thin } = preparation;
  let dataset = read;
  if (coarsen !== undefined) {
    if ('stations' in dataset) throw new Refusal('Only a grid can be coarsened.');
    dataset = coarsened(dataset, coarsen);
  }
  const { fields, times, variable } = dataset;
  const seasonal = deseasonalise || seasonLength !== undefined;
  const terms = [
    ...(seasonal ? requireSeasons(times, seasonLength) : []),
    ...(detrend ? trendTerm(times) : []),
  ];
  let { label } = variable;
  if (seasonal || detrend) {
    removeTerms(fields, [...constantTerm(times), ...terms]);
    label += ', anomaly';
  }
  if (lowerTail) {
    for (let i = 0; i < fields.values.length; i++) fields.values[i] = 0 - fields.values[i];
    label += ', negated';
  }
  dataset = { ...dataset, variable: { ...variable, label } };
  if (preparation.blockMaxima !== undefined)
    dataset = blockMaxima(dataset, preparation.blockMaxima);
  return thin === undefined ? dataset : thinned(dataset, thin);
}
