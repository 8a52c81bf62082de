/**
 * `--model auto`: the model whose fits come nearest to the counted χ, over distances and levels.
 *
 * On a short record the nearest is mostly luck, and the wrong one costs dearly at rare levels. So, much
 * as in the one-standard-error rule of Breiman et al. (1984), the usual model stays unless another beats
 * it by more than the noise of the difference, which comes from the same blocks of time.
 */
import { countsIn, fittedCount, type Count } from '../counts/chi-counts';
import type { Dataset } from '../data/dataset';
import { Refusal } from '../data/refusal';
import type { Estimator } from '../estimator/estimator';
import { decoderFor } from '../estimator/posterior';
import type { StationEstimator } from '../estimator/stations/estimator';
import type { Pause } from '../jobs/checkpoint';
import { clamp } from '../math/summary';
import type { ModelId } from '../processes';
import { boxesOver, regionOf } from '../regions/grid';
import { geometryStatus } from '../regions/windows';
import type { ModelChoice } from '../results/choice';
import type { Settings } from '../results/settings';
import { type Sample, sampleRegion } from './fit';
import { estimatesOf } from './interpret';

/** In standard errors, allowing for the several rivals. */
const CLEAR_LEAD = 2.5;

/** The first of these that is a candidate is the usual one. Block maxima, at τ = 0, are max-stable. */
const preferences = (tau: number): ModelId[] => [
  ...(tau === 0 ? (['brown-resnick'] as const) : []),
  'scaled-inverted-brown-resnick',
  'inverted-brown-resnick',
  'huser-wadsworth',
];

interface Score {
  model: ModelId;
  squares: number;
  weight: number;
  /** What each block of time adds to `squares`, to first order. */
  byBlock: number[];
}

/** A sample that has counts, with what every candidate needs of it. */
interface Counted extends Sample {
  counts: Count[];
}

function scoreOf(estimator: StationEstimator, samples: readonly Counted[]): Score {
  const [{ model }, decode] = [estimator.id, decoderFor(estimator.prior)];
  const score: Score = { model, squares: 0, weight: 0, byBlock: [] };
  const estimates = estimatesOf(
    estimator,
    samples.map(({ describe, statistics }) => ({
      described: describe(estimator.head.isotropic),
      evidence: [statistics],
    })),
  ).map(decode);
  for (const [k, estimate] of estimates.entries()) {
    for (const count of samples[k].counts) {
      const gap = count.chi - fittedCount(model, estimate, count);
      score.squares += count.weight * gap * gap;
      score.weight += count.weight;
      count.noise.forEach(
        (shift, b) => (score.byBlock[b] = (score.byBlock[b] ?? 0) + 2 * count.weight * gap * shift),
      );
    }
  }
  return score;
}

/** The samples are of one record, and the candidates read the same summary. */
export async function chooseModel(
  samples: readonly Sample[],
  candidates: readonly StationEstimator[],
  pause: Pause,
): Promise<ModelChoice> {
  const counted = samples.flatMap((sample) =>
    sample.statistics.chiCounts ? { ...sample, counts: countsIn(sample.statistics.chiCounts) } : [],
  );
  const scores: Score[] = [];
  for (const estimator of candidates) {
    await pause();
    scores.push(scoreOf(estimator, counted));
  }
  const [usual = scores[0]] = preferences(samples[0]?.statistics.tau).flatMap((id) =>
    scores.filter(({ model }) => model === id),
  );
  const leads = ({ squares, byBlock }: Score): boolean =>
    usual.squares - squares >
    CLEAR_LEAD * Math.hypot(...byBlock.map((part, b) => part - usual.byBlock[b]));
  const [best] = scores.some(leads) ? scores.toSorted((a, b) => a.squares - b.squares) : [usual];
  return {
    model: best.model,
    gaps: Object.fromEntries(
      scores.flatMap(({ model, squares, weight }) =>
        weight > 0 ? [[model, Math.sqrt(squares / weight)]] : [],
      ),
    ),
    windows: samples.length,
  };
}

/** Enough to choose by, and little beside a map. A short record needs more cells. */
const SAMPLED = { cells: 2048, values: 600_000 };

/** Some windows of a map, spread over those that can be served. */
export async function sampleWindows(
  dataset: Dataset,
  settings: Settings,
  estimator: Estimator,
  pause: Pause,
): Promise<Sample[]> {
  const boxes = boxesOver(dataset.fields, settings.window);
  const cells = Math.max(SAMPLED.cells, SAMPLED.values / dataset.fields.count);
  const wanted = clamp(Math.round(cells / settings.window ** 2), 4, 64);
  // The golden ratio scatters the first few over the whole grid.
  const placeOf = (index: number): number => ((index + 0.5) * 0.618034) % 1;
  const samples: Sample[] = [];
  for (const index of [...boxes.keys()].sort((a, b) => placeOf(a) - placeOf(b))) {
    if (samples.length === wanted) break;
    if (geometryStatus(dataset.grid, boxes[index]) !== 'ok') continue;
    try {
      samples.push(await sampleRegion(regionOf(dataset, boxes[index]), settings, estimator, pause));
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      // Cancelling is a refusal too.
      await pause();
    }
  }
  return samples;
}
