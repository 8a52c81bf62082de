/** What is counted in a window without any model: empirical χ, ties and dependence in time. */
import type { Censored } from '../data/censor';
import type { Site } from '../data/exceedances';
import type { Box } from '../data/fields';
import { BoxSums } from '../math/box-sums';
import { PERSISTENCE_TALLIES, tallyPersistence, varianceInflation } from './persistence';

const [USABLE, OBSERVATIONS, TIED, PERSISTENCE] = [0, 1, 2, 3];
/** Each is two counts: exceedances whose partner is observed, and those whose partner exceeds. */
const EASTWARD = PERSISTENCE + PERSISTENCE_TALLIES;
const NORTHWARD = EASTWARD + 2;
const TALLIES = NORTHWARD + 2;

export interface Tallies {
  /** Averaged over the two grid axes. NaN if the window holds no pair that far apart. */
  chiEmpirical: number;
  /** Observed values at usable sites. */
  observations: number;
  observationsPerSite: number;
  inflation: number;
  /** Sites whose threshold falls among tied values, as a share of the usable ones. */
  tiedShare: number;
}

function tallyPair(first: Site, second: Site, out: Float64Array, at: number): void {
  if (first.problem || second.problem) return;
  const seenBy = ({ observed }: Site, { times }: Site): number =>
    observed ? times.reduce((sum, t) => sum + observed[t], 0) : times.length;
  out[at] = seenBy(first, second) + seenBy(second, first);
  for (let i = 0, j = 0; i < first.times.length; i++) {
    while (j < second.times.length && second.times[j] < first.times[i]) j++;
    if (second.times[j] === first.times[i]) out[at + 1] += 2;
  }
}

/** Tallies `data` once. The result averages over any windows in it. */
export function tallyRegion(data: Censored, lag: number): (windows: Box[]) => Tallies {
  const { width, height, sites } = data;
  const cells = new Float64Array(sites.length * TALLIES);
  sites.forEach((site, cell) => {
    const at = cell * TALLIES;
    cells[at + USABLE] = Number(!site.problem);
    cells[at + OBSERVATIONS] = site.observations;
    cells[at + TIED] = site.problem === 'tied-values' ? 1 : data.tiedThreshold[cell];
    tallyPersistence(site, data.count, cells, at + PERSISTENCE);
    if ((cell % width) + lag < width) tallyPair(site, sites[cell + lag], cells, at + EASTWARD);
    if (cell + lag * width < width * height)
      tallyPair(site, sites[cell + lag * width], cells, at + NORTHWARD);
  });
  const table = new BoxSums(cells, width, TALLIES);
  const [one, sums] = [new Float64Array(TALLIES), new Float64Array(TALLIES)];
  const persistence = sums.subarray(PERSISTENCE);

  return (windows) => {
    sums.fill(0);
    for (const { x, y, width: across, height: up } of windows) {
      table.read(x, x + across, y, y + up, one, 0, EASTWARD);
      table.read(x, x + across - lag, y, y + up, one, EASTWARD, NORTHWARD);
      table.read(x, x + across, y, y + up - lag, one, NORTHWARD);
      for (let k = 0; k < TALLIES; k++) sums[k] += one[k] / windows.length;
    }
    const observationsPerSite = sums[OBSERVATIONS] / sums[USABLE];
    return {
      chiEmpirical:
        (sums[EASTWARD + 1] / sums[EASTWARD] + sums[NORTHWARD + 1] / sums[NORTHWARD]) / 2,
      observations: sums[OBSERVATIONS],
      observationsPerSite,
      inflation: varianceInflation(persistence, observationsPerSite),
      tiedShare: sums[TIED] / sums[USABLE],
    };
  };
}
