/** The area of polygons that may overlap, summed over strips between the heights of their vertices. */
import { RADIANS } from '../../math/angles';
import { boundsOf, type Point, type Polygon } from './geometry';

/** Edges may cross inside a strip, and a strip may be curved, so there are at least this many. */
const STRIPS = 32;

interface Edge {
  low: Point;
  high: Point;
  polygon: number;
  /** Where it crosses the middle of the present strip. */
  x: number;
}

/** Overlaps count once. With `degrees` it is the area on a sphere, in square degrees of the equator. */
export function areaOf(polygons: Polygon[], degrees: boolean): number {
  const edges: Edge[] = [];
  polygons.forEach((rings, polygon) => {
    for (const ring of rings)
      ring.forEach((a, i) => {
        const b = ring[(i + 1) % ring.length];
        if (a[1] < b[1]) edges.push({ low: a, high: b, polygon, x: 0 });
        if (a[1] > b[1]) edges.push({ low: b, high: a, polygon, x: 0 });
      });
  });
  edges.sort((a, b) => b.low[1] - a.low[1]);
  const [, south, , north] = boundsOf(polygons);
  const inside = new Uint8Array(polygons.length);
  let [sum, bottom] = [0, south];
  let active: Edge[] = [];
  while (edges.length + active.length > 0) {
    while (edges.at(-1)?.low[1] === bottom) active.push(...edges.splice(-1));
    let top = edges.at(-1)?.low[1] ?? north;
    for (const { high } of active) top = Math.min(top, high[1]);
    const strips = Math.ceil((STRIPS * (top - bottom)) / (north - south));
    const height = (top - bottom) / strips;
    for (let strip = 0; strip < strips; strip++) {
      const y = bottom + (strip + 0.5) * height;
      for (const edge of active) {
        const { low, high } = edge;
        edge.x = low[0] + ((y - low[1]) * (high[0] - low[0])) / (high[1] - low[1]);
      }
      active.sort((a, b) => a.x - b.x);
      let [depth, last, length] = [0, 0, 0];
      for (const { x, polygon } of active) {
        if (depth > 0) length += x - last;
        inside[polygon] ^= 1;
        depth += inside[polygon] ? 1 : -1;
        last = x;
      }
      sum +=
        length *
        (degrees
          ? (2 * Math.cos(y * RADIANS) * Math.sin((height * RADIANS) / 2)) / RADIANS
          : height);
    }
    active = active.filter(({ high }) => high[1] > top);
    bottom = top;
  }
  return sum;
}
