/** The map's keys: arrows move the selection, Shift and arrows size a region, + and − zoom. */
import { type Grid, sizeOf } from '../../data/grid';
import { MIN_WINDOW } from '../../estimator/limits';
import { clamp } from '../../math/summary';
import { boxOf, pixelOf, type Selection } from '../../regions/selection';

export const KEY_HELP =
  'Arrow keys move the selection, and with Control by ten cells. Shift and arrows size a region. Plus and minus zoom. Escape clears.';

export const ARROWS: Record<string, [dx: number, dy: number] | undefined> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowDown: [0, -1],
  ArrowUp: [0, 1],
};

export const ZOOM_KEYS: Record<string, number | undefined> = { '+': 0.5, '=': 0.5, '-': -0.5 };

/** The selection as a region, moved by one pair of steps and enlarged by another. */
export function adjusted(
  grid: Grid,
  selection: Selection | undefined,
  window: number,
  [dx, dy]: number[],
  [wider, taller]: number[],
): Selection {
  const size = sizeOf(grid);
  const box = boxOf(grid, selection ?? { pixel: pixelOf(grid, undefined) }, window);
  const width = clamp(box.width + wider, MIN_WINDOW, size.width);
  const height = clamp(box.height + taller, MIN_WINDOW, size.height);
  return {
    box: {
      x: clamp(box.x + dx, 0, size.width - width),
      y: clamp(box.y + dy, 0, size.height - height),
      width,
      height,
    },
  };
}
