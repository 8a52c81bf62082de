/** The `ChiCounts` of scattered sites: pairs in bands of distance, each split in two by direction. */
import type { Packed } from '../data/packed';
import type { Pair } from '../data/points';
import type { Steps } from '../jobs/steps';
import { evenlyTaken } from '../math/summary';
import { type ChiCounts, chiCountsFrom, type Tally, type RecordSize } from './chi-counts';
import { PairCounter } from './tallies';

/** The model is worked out for every pair that is counted, so these are few. */
const PAIRS_PER_KIND = 60;

/** Alternate bands are split by the nearer axis and by the nearer diagonal, so that any ellipse shows. */
const isFirstKind = ({ dx, dy }: Pair, band: number): boolean =>
  band % 2 === 0 ? Math.abs(dx) >= Math.abs(dy) : dx * dy >= 0;

export function* countBands(
  data: Packed,
  bands: readonly Pair[][],
  record: RecordSize,
): Steps<ChiCounts> {
  const counter = new PairCounter(data);
  const { tallyLength, blocks } = counter;
  const kinds = bands.flatMap((pairs, band) =>
    [true, false].map((first) =>
      evenlyTaken(
        pairs.filter((pair) => isFirstKind(pair, band) === first),
        PAIRS_PER_KIND,
      ),
    ),
  );
  const tallies: Tally[] = [];
  for (const pairs of kinds) {
    yield;
    const counts = new Int32Array(tallyLength);
    const trialsSoFar = (): number =>
      counts
        .subarray(tallyLength / 2, tallyLength / 2 + blocks)
        .reduce((sum, trials) => sum + trials, 0);
    // With gaps, some pairs weigh far more than others.
    const weighed = pairs.map(({ first, second, dx, dy }) => {
      const before = trialsSoFar();
      counter.addPair(first, second, counts, 0);
      return { dx, dy, trials: trialsSoFar() - before };
    });
    const total = trialsSoFar();
    tallies.push({
      counts,
      offsets: weighed.map(({ dx, dy, trials }) => ({ dx, dy, share: trials / total })),
    });
  }
  const values = new Int32Array(blocks);
  for (let site = 0; site < data.problems.length; site++) counter.addValues(site, values, 0);
  return chiCountsFrom(counter.tallying, tallies, values, record);
}
