import { ticks } from 'd3-array';
import type { ReactElement } from 'react';
import { formatCoordinate } from '../format';
import type { Viewport } from './camera';
import type { Plane } from './plane';

/** Coordinates along the bottom and left of a pane, as far as the grid reaches. */
export function Axes({ plane, viewport }: { plane: Plane; viewport: Viewport }): ReactElement {
  const { size, toPlane, toScreen } = viewport;
  const [left, bottom] = toPlane([36, size[1] - 20]);
  const [right, top] = toPlane([size[0] - 24, 10]);
  const from = plane.unproject([Math.max(0, left), Math.max(0, bottom)]);
  const to = plane.unproject([Math.min(plane.width, right), Math.min(plane.height, top)]);
  const [start, end] = [toScreen(plane.project(...from)), toScreen(plane.project(...to))];
  const along = (k: number, pixelsEach: number): number[] =>
    to[k] > from[k]
      ? ticks(from[k], to[k], Math.max(2, Math.abs(end[k] - start[k]) / pixelsEach))
      : [];
  const corner = toScreen([0, 0]);
  return (
    <div className="axes" aria-hidden>
      {along(0, 120).map((x) => (
        <span
          key={x}
          className="axis-x"
          style={{
            left: toScreen(plane.project(x, 0))[0],
            top: Math.min(corner[1] + 3, size[1] - 18),
          }}
        >
          {formatCoordinate(plane.grid, 'x', x)}
        </span>
      ))}
      {along(1, 90).map((y) => (
        <span
          key={y}
          className="axis-y"
          style={{ top: toScreen(plane.project(0, y))[1], left: Math.max(2, corner[0] - 46) }}
        >
          {formatCoordinate(plane.grid, 'y', y)}
        </span>
      ))}
    </div>
  );
}
