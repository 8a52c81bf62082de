/** Margins and dependence joined, over the sites of an area. */
import type { AnyFields } from '../../data/fields';
import { compactGroups, type Points, takePoints } from '../../data/points';
import { mean } from '../../math/summary';
import type { Dependence } from '../../processes/dependence';
import type { SamplerMaker } from '../../processes/process';
import type { Margins } from '../margins/margins';
import type { Weighted } from './record';

export interface AreaModel {
  fields: AnyFields;
  times: string[];
  margins: Margins;
  /** −1 where the fields were negated. Results have their own sign again. */
  sign: number;
  sampler: SamplerMaker;
  /** The estimate, and some draws from its posterior. */
  dependence: Dependence;
  draws: Dependence[];
  /** Where some sites lie, in the unit of its range. */
  pointsOf: (sites: readonly number[]) => Points;
}

const MOST = 100;

/** Few sites that stand for an area: the middle one of each compact group, with the group's weight. */
export function representatives({ sites, weights }: Weighted, points: Points): Weighted {
  if (sites.length <= MOST) return { sites, weights };
  const groups = compactGroups(points, MOST);
  const middleOf = (group: number[]): number => {
    const { x, y } = takePoints(points, group);
    const [east, north] = [mean(x), mean(y)];
    const distances = x.map((own, i) => Math.hypot(own - east, y[i] - north));
    return sites[group[distances.indexOf(Math.min(...distances))]];
  };
  return {
    sites: groups.map(middleOf),
    weights: Float64Array.from(groups, (group) => group.reduce((sum, i) => sum + weights[i], 0)),
  };
}
