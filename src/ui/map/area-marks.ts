/** The outlines of the areas that are asked about, and of one that is being drawn. */
import type { Strokes } from '../../cartography/overlays';
import { type Point, trace } from '../../cartography/plane';
import type { Surface } from '../../cartography/surface';
import type { Area } from '../../data/areas/area';
import type { Layout } from '../../data/dataset';
import { Refusal } from '../../data/refusal';
import { sitesInArea } from '../../regions/areas';
import { outlineIn } from '../../regions/outline';
import type { Sketch } from '../state/store';

export function pathsOfArea(
  layout: Layout,
  { plane, outlines }: Surface,
  area: Area | 'all' | undefined,
): Point[][] {
  if (area === undefined || area === 'all') return [];
  try {
    if ('polygons' in area)
      return outlineIn(layout, area).flatMap((ring) => trace(plane, [...ring, ring[0]]));
    return sitesInArea(layout, area).sites.flatMap((pixel) => outlines({ pixel }));
  } catch (error) {
    // The area's own tab says why it does not fit these data.
    if (error instanceof Refusal) return [];
    throw error;
  }
}

export function pathsOfSketch(
  layout: Layout,
  surface: Surface,
  sketch: Sketch | undefined,
): Point[][] {
  if (sketch && 'sites' in sketch)
    return sketch.sites.flatMap((pixel) => surface.outlines({ pixel }));
  if (sketch && 'stations' in sketch)
    return sketch.stations.length > 0 ? pathsOfArea(layout, surface, sketch) : [];
  const corners = sketch && 'corners' in sketch ? sketch.corners : [];
  const crosses = corners.map(surface.plane.project).flatMap(([x, y]) =>
    [-0.4, 0.4].map((up): Point[] => [
      [x - 0.4, y - up],
      [x + 0.4, y + up],
    ]),
  );
  return corners.length > 1
    ? [...trace(surface.plane, [...corners, corners[0]]), ...crosses]
    : crosses;
}

/** Of the first area and the second, in none of the ramps. */
export const AREA_COLOURS: Strokes['colour'][] = [
  [214, 39, 40, 255],
  [230, 120, 20, 255],
];
