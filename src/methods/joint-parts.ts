/** What methods on a few sites show alike: the fit against the counts, and which sites share their maxima. */
import { distanceBetween } from '../data/points';
import type { Pause } from '../jobs/checkpoint';
import { mean } from '../math/summary';
import type { SharingTally } from '../multivariate/partitions';
import { countedCoefficient, type JointSample } from '../multivariate/sample';
import type { Part, TablePart } from '../results/parts';

export const pairsAmong = (size: number): [number, number][] =>
  [...Array(size).keys()].flatMap((first) =>
    [...Array(size).keys()].slice(first + 1).map((second): [number, number] => [first, second]),
  );

/** A miss matters from this size, beyond the noise of a count from n maxima, which is about 0.6/√n. */
const MISS = 0.1;

/** With `byDistance`, they are drawn against distance if the sites have positions. */
export function coefficientCheck(
  { frechet, names, points }: JointSample,
  coefficient: (first: number, second: number) => number,
  byDistance: boolean,
): { part: TablePart; notes: string[]; gap: number } {
  const places = byDistance ? points : undefined;
  const pairs = pairsAmong(names.length)
    .map(([i, j]) => ({
      i,
      j,
      fitted: coefficient(i, j),
      counted: countedCoefficient(frechet, i, j),
      distance: places ? distanceBetween(places, i, j) : 0,
    }))
    .sort((a, b) => a.distance - b.distance || a.fitted - b.fitted || a.counted - b.counted);
  const gap = Math.sqrt(mean(pairs.map(({ fitted, counted }) => (fitted - counted) ** 2)));
  const poor = gap ** 2 > MISS ** 2 + 0.6 ** 2 / frechet.length;
  return {
    gap,
    notes: poor
      ? [
          `The fitted extremal coefficients are typically ${gap.toFixed(2)} from the counted ones, so this model does not describe these sites well.`,
        ]
      : [],
    part: {
      ...{ kind: 'table', id: 'coefficients', title: 'Extremal coefficient of each pair' },
      caption: `An extremal coefficient is 1 for sites that always peak together, and 2 for independent ones. The fit is typically ${gap.toFixed(2)} from the counts.`,
      columns: [
        places
          ? { id: 'distance', title: 'Distance', units: 'distance' }
          : { id: 'pair', title: 'Pairs, from the most dependent' },
        ...['fitted', 'counted', 'first', 'second'].map((id) => ({ id, title: id })),
      ],
      rows: pairs.map(({ i, j, fitted, counted, distance }, k) => [
        places ? distance : k + 1,
        fitted,
        counted,
        names[i],
        names[j],
      ]),
      chart: { lines: ['fitted'], dots: ['counted'] },
    },
  };
}

/** Ranks blur an extremal coefficient by about 1/√n. One that is within this many of those of 1 is mostly blur. */
const BLUR = 1.5;

/** For ranked maxima that depend so strongly that every fit to them is biased. */
export function blurNotes(frechet: readonly Float64Array[]): string[] {
  const counted = pairsAmong(frechet[0].length).map(([i, j]) => countedCoefficient(frechet, i, j));
  return mean(counted) < 1 + BLUR / Math.sqrt(frechet.length)
    ? [
        'These maxima depend more strongly than their ranks can show, so the fit understates it, perhaps by more than its interval. Full-likelihood Bayes with GEV margins does not.',
      ]
    : [];
}

/** Joins groups of sites for as long as two are on average likelier than not to share an event. */
function eventsIn(counts: Float32Array, size: number): number[] {
  const groups = [...Array(size).keys()].map((site) => [site]);
  const affinity = ([a, b]: number[]): number =>
    mean(groups[a].flatMap((i) => groups[b].map((j) => counts[i * size + j] / counts[0])));
  while (groups.length > 1) {
    const [best] = pairsAmong(groups.length)
      .map((pair) => ({ pair, chance: affinity(pair) }))
      .sort((a, b) => b.chance - a.chance);
    if (!(best.chance > 0.5)) break;
    groups[best.pair[0]].push(...groups.splice(best.pair[1], 1)[0]);
  }
  const shared = groups.filter(({ length }) => length > 1).sort((a, b) => b.length - a.length);
  return [...Array(size).keys()].map(
    (site) => 1 + shared.findIndex((group) => group.includes(site)),
  );
}

/** More would hide the map. */
const ARCS_PER_SITE = 2;

export async function sharingParts(
  { sites, times }: JointSample,
  { size, together }: SharingTally,
  pause: Pause,
): Promise<Part[]> {
  const events: number[][] = [];
  for (const counts of together) {
    await pause();
    events.push(eventsIn(counts, size));
  }
  const values = sites.map((_, i) =>
    sites.map((_, j) => mean(together.map((counts) => counts[i * size + j] / counts[0]))),
  );
  const strongest = pairsAmong(size)
    .sort(([a, b], [c, d]) => values[c][d] - values[a][b])
    .slice(0, ARCS_PER_SITE * size);
  return [
    {
      kind: 'matrix',
      id: 'sharing',
      title: 'How often two sites share their maximum',
      sites,
      values,
    },
    {
      ...{ kind: 'pairs', id: 'arcs', title: 'The pairs that share most often' },
      pairs: strongest.map((pair) => pair.map((site) => sites[site])),
      strengths: strongest.map(([i, j]) => values[i][j]),
    },
    {
      ...{ kind: 'partitions', id: 'events', title: 'Which sites shared each event', sites, times },
      caption: 'Shared events are inferred from the sizes of the maxima, and not from their dates.',
      events,
    },
  ];
}
