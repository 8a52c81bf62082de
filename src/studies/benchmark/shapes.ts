/** The sizes that are timed. Apart from the benchmark, so that its page loads alone. */
import type { FieldsShape } from '../../data/fields';

/** The application in Richards et al. (2024). */
export const PAPER_SHAPE: FieldsShape = { width: 242, height: 182, count: 276 };

export function tenfold(shape: FieldsShape): Record<'cells' | 'fields', FieldsShape> {
  const [width, height] = [shape.width, shape.height].map((side) =>
    Math.round(side * Math.sqrt(10)),
  );
  return { cells: { ...shape, width, height }, fields: { ...shape, count: 10 * shape.count } };
}
