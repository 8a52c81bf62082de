/** χ of fields that the members simulate at the gauges, against that of the record, by distance. */
import { nearestPairs, type Pair } from '../data/points';
import type { Pause } from '../jobs/checkpoint';
import { Random } from '../math/random';
import { evenlyTaken, mean } from '../math/summary';
import type { TablePart } from '../results/parts';
import { simulateDays } from './fields';
import { type Gauges, type Readings, quantileIn, sortedRecords } from './gauges';
import { logDistances } from './layer';
import type { Member } from './member';
import { rowIn } from './rows';

const [BANDS, PAIRS_PER_BAND] = [6, 60];
const [MEMBERS, DAYS] = [4, 500];

/** Nearest first, and each with about twice the pairs of the last. */
function bandsAmong(gauges: Gauges): Pair[][] {
  const pairs = nearestPairs(gauges, Infinity);
  const edge = (band: number): number =>
    Math.round((pairs.length * (2 ** band - 1)) / (2 ** BANDS - 1));
  return Array.from({ length: BANDS }, (_, band) =>
    evenlyTaken(pairs.slice(edge(band), edge(band + 1)), PAIRS_PER_BAND),
  ).filter(({ length }) => length > 0);
}

/** By level and then by band. */
function chiIn(readings: Readings, bands: Pair[][], levels: number[]): number[][] {
  const { values, count } = readings;
  const sorted = sortedRecords(readings);
  return levels.map((level) => {
    const thresholds = sorted.map((own) => quantileIn(own, level));
    return bands.map((pairs) => {
      let [both, either] = [0, 0];
      for (const { first, second } of pairs) {
        const [a, b] = [rowIn(values, first, count), rowIn(values, second, count)];
        for (let t = 0; t < count; t++) {
          if (Number.isNaN(a[t] + b[t])) continue;
          const above = Number(a[t] > thresholds[first]) + Number(b[t] > thresholds[second]);
          either += above;
          if (above === 2) both += 2;
        }
      }
      return both / either || 0;
    });
  });
}

export interface ChiCheck {
  parts: TablePart[];
  /** The root mean square difference. */
  gap: number;
}

/** The record is counted once, for any number of fits. A short one has too few values above the higher level. */
export function chiChecker(
  gauges: Gauges,
  seed: number,
): (members: Member[], pause: Pause) => Promise<ChiCheck> {
  const [bands, levels, logs] = [
    bandsAmong(gauges),
    gauges.count < 500 ? [0.8, 0.9] : [0.9, 0.98],
    logDistances(gauges),
  ];
  const counted = chiIn(gauges, bands, levels);
  return async (members, pause) => {
    const simulated: number[][][] = [];
    for (let k = 0; k < MEMBERS; k++) {
      await pause();
      const [random, member] = [
        new Random(seed, 'chi', k),
        members[Math.floor(((k + 0.5) * members.length) / MEMBERS)],
      ];
      simulated.push(
        chiIn(
          { count: DAYS, values: simulateDays(member(gauges, random).days(DAYS), logs, random) },
          bands,
          levels,
        ),
      );
    }
    const fitted = counted.map((row, l) =>
      row.map((_, band) => mean(simulated.map((own) => own[l][band]))),
    );
    const gap = Math.sqrt(
      mean(fitted.flatMap((row, l) => row.map((chi, band) => (chi - counted[l][band]) ** 2))),
    );
    const parts = levels.map((level, l): TablePart => ({
      ...{
        kind: 'table',
        id: `chi-${Math.round(100 * level)}`,
        title: `χ above the ${level} quantile`,
      },
      caption:
        l === 0
          ? `The chance that a gauge is extreme when another is. The fit is typically ${gap.toFixed(2)} from the counts.`
          : undefined,
      columns: [
        { id: 'distance', title: 'Distance', units: 'distance' },
        ...['fitted', 'counted'].map((id) => ({ id, title: id })),
      ],
      rows: bands.map((pairs, band) => [
        gauges.span * mean(pairs.map(({ distance }) => distance)),
        fitted[l][band],
        counted[l][band],
      ]),
      chart: { lines: ['fitted'], dots: ['counted'] },
    }));
    return { parts, gap };
  };
}
