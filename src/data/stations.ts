/** Scattered sites. */

export interface Stations {
  ids: string[];
  /** NaN where a position is unknown. */
  x: Float64Array;
  y: Float64Array;
  /** Whether x and y are longitude and latitude in degrees. */
  geographic: boolean;
  unit: string;
}

/** The index of the point nearest (x, y), or −1 if no point has a position. */
export function nearestPoint(
  xs: ArrayLike<number>,
  ys: ArrayLike<number>,
  geographic: boolean,
  x: number,
  y: number,
): number {
  const squeeze = geographic ? Math.cos((y * Math.PI) / 180) : 1;
  let [nearest, least] = [-1, Infinity];
  for (let i = 0; i < xs.length; i++) {
    const east = xs[i] - x - (geographic ? 360 * Math.round((xs[i] - x) / 360) : 0);
    const distance = (squeeze * east) ** 2 + (ys[i] - y) ** 2;
    if (distance < least) [nearest, least] = [i, distance];
  }
  return nearest;
}
