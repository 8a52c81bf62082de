/** What a method draws on the map: pairs as arcs, blocks as outlines, and return levels as a picture. */
import { polygonHull } from 'd3-polygon';
import type { Findings } from '../../methods/method';
import { formatCount, formatNumber, withUnit } from '../format';
import type { Picture } from './picture';
import type { Point } from './plane';
import { colourOf, RAMPS, spanOf } from './scales';

/** Bowed, so that it does not hide the sites between its ends. */
function arc([x0, y0]: Point, [x1, y1]: Point): Point[] {
  return Array.from({ length: 13 }, (_, i): Point => {
    const [along, aside] = [i / 12, (0.5 * i * (12 - i)) / 144];
    return [x0 + along * (x1 - x0) - aside * (y1 - y0), y0 + along * (y1 - y0) + aside * (x1 - x0)];
  });
}

/** Closed. */
function outlineOf(points: Point[]): Point[] {
  const hull = polygonHull(points) ?? points;
  return [...hull, hull[0]];
}

export const pathsOf = (
  { pairs, blocks = [] }: Findings,
  pointOf: (site: number) => Point,
): Point[][] => [
  ...(pairs?.sites ?? []).map(([first, second]) => arc(pointOf(first), pointOf(second))),
  ...blocks.map((block) => outlineOf(block.map(pointOf))),
];

export function returnLevelPicture(
  { returnPeriod, sites }: Required<Findings>['margins'],
  units: string,
): Picture {
  const levels = new Map(sites.map(({ site, returnLevel }) => [site, returnLevel]));
  const [low, high] = spanOf(
    [Float32Array.from(levels.values(), ({ estimate }) => estimate)],
    1e-6,
  );
  const scale = { colours: RAMPS.cividis, low, high };
  return {
    title: withUnit(`${formatCount(returnPeriod)}-step return level`, units),
    scale,
    colourAt: (site) => colourOf(scale, levels.get(site)?.estimate ?? NaN),
    linesAt(site): string[] {
      const level = levels.get(site);
      return level
        ? [
            `${formatNumber(level.estimate)} ${units}`,
            `95% interval ${formatNumber(level.lower)} to ${formatNumber(level.upper)}, by the delta method`,
          ]
        : ['Not in this fit'];
    },
  };
}
