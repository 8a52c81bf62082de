/**
 * When the selected cell passes the level that it passes once in T time steps: the chance that each
 * neighbour passes its own, which is χ_q at q = 1 − 1/T, and the share of them that do at once.
 * χ_q is that of Coles, Heffernan and Tawn (1999).
 */
import { simulatedSizeOf } from '../checks/events';
import { type ModelCheck, nearSite, plausibleDraws, thresholdFitOf } from '../checks/model-check';
import { cellCount, fieldAt, type GridSize } from '../data/fields';
import { pauseIn } from '../jobs/checkpoint';
import { Random } from '../math/random';
import { centralInterval, mean } from '../math/summary';
import { censorRecord } from '../neural/fit';
import { PROCESSES, quickChi } from '../processes';
import { type Dependence, scaledDistance, shapeOf } from '../processes/dependence';
import type { IntervalEstimate } from '../results/row';

export interface JointRisk extends GridSize {
  period: number;
  site: number;
  /** For each cell. NaN at those without usable data, which are not counted in the area. */
  chances: IntervalEstimate[];
  /** The mean of the chances over the neighbours. */
  meanShare: IntervalEstimate;
  /** The share of neighbours in each of many events simulated at the estimate, ascending. */
  shares: Float64Array;
}

export async function jointRisk(check: ModelCheck, period: number): Promise<JointRisk> {
  const { settings, seed } = check;

  const process = PROCESSES[settings.model];
  const { side, fields: count } = simulatedSizeOf(settings.model);
  const { fields, site } = nearSite(check, side);
  const { width, height } = fields;
  const { sites } = await censorRecord(fields, settings, pauseIn(check.checkpoint, 'Ranking'));
  const neighbours = [...sites.keys()].filter((cell) => cell !== site && !sites[cell].problem);
  const fit = await thresholdFitOf(check);

  const chi = quickChi(settings.model, 1 - 1 / period);
  const chancesUnder = (dependence: Dependence): Float64Array => {
    const shape = shapeOf(dependence);
    return Float64Array.from(neighbours, (cell) => {
      const [dx, dy] = [
        (cell % width) - (site % width),
        Math.floor(cell / width) - Math.floor(site / width),
      ];
      return chi(scaledDistance(shape, dx, dy), dependence);
    });
  };
  const [fitted, drawn] = [
    chancesUnder(fit.dependence),
    plausibleDraws(check, fit, check.region.cell).map(chancesUnder),
  ];
  const band = (of: (chances: Float64Array) => number): IntervalEstimate => {
    const [estimate, [lower, upper]] = [of(fitted), centralInterval(Float64Array.from(drawn, of))];
    return { estimate, lower: Math.min(lower, estimate), upper: Math.max(upper, estimate) };
  };
  const chances = Array.from({ length: cellCount(fields) }, (_, cell): IntervalEstimate => {
    const known = cell === site ? 1 : NaN;
    return { estimate: known, lower: known, upper: known };
  });
  neighbours.forEach((cell, i) => (chances[cell] = band((byNeighbour) => byNeighbour[i])));

  await check.checkpoint({ phase: 'Simulating', done: 1, total: 2 });
  const random = new Random(seed, 'joint risk');
  const level = Math.log(period);
  const values = new Float64Array(count).map(() => level + random.exponential());
  const events = process.simulate(fit.dependence, { width, height, count }, random, {
    given: { site, values },
  });
  const shares = values.map((_, t) => {
    const field = fieldAt(events, t);
    return mean(neighbours.map((cell) => Number(field[cell] > level)));
  });
  return { width, height, period, site, chances, meanShare: band(mean), shares: shares.sort() };
}
