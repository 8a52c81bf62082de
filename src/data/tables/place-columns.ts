/** Which columns give the position. */
import { parseAngle } from './angles';
import type { Content } from './content';
import { axisOf, wordsOf } from './hints';
import { isNumber } from './numbers';

const SUBDIVISION = /^(m|min|minutes?|s|sec|seconds?|hem(isphere)?|dir(ection)?|ns|ew)$/;

/** With the columns of minutes, seconds and hemisphere that follow whole degrees. */
function withSubdivisions(content: Content, index: number): number[] {
  const columns = [index];
  const continues = (next: number): boolean =>
    content.mostly(next, (cell) => /^[NSEW]$/.test(cell), 1) ||
    (content.isWhole(next - 1, -360, 360) &&
      wordsOf(content.headings[next]).some((word) => SUBDIVISION.test(word)) &&
      content.mostly(next, (cell) => parseFloat(cell) <= 60, 1) &&
      (axisOf(content.headings[next]) !== undefined ||
        wordsOf(content.headings[next]).length === 1));
  const last = axisOf(content.headings[index])?.angular ? index + 4 : 0;
  for (let next = index + 1; next < Math.min(last, content.headings.length) && continues(next);)
    columns.push(next++);
  return columns;
}

const isCoordinate = (cell: string): boolean => isNumber(cell) || parseAngle(cell) !== undefined;

/**
 * The columns of x and of y, or none: stations may be called X or Y, so one without the other is no
 * coordinate. In a table that is not `timed`, each row may have a place of its own.
 */
export function guessPlace(content: Content, free: number[], timed: boolean): number[][] {
  const candidates = free.flatMap((index) => {
    const hint = axisOf(content.headings[index]);
    const empty = content.present(index).length === 0;
    if (!hint || !(empty ? hint.exact : content.mostly(index, isCoordinate, 0.5))) return [];
    const limit = hint.axis ? 90 : 360;
    const beyond = !content.mostly(index, (cell) => !(Math.abs(parseFloat(cell)) > limit));
    const doubt =
      Number(!hint.angular) +
      2 * Number(!hint.exact) +
      4 * Number(hint.angular && beyond) +
      8 * Number(content.isRowNumber(index) || empty);
    return [{ ...hint, index, doubt }];
  });
  const [xs, ys] = [0, 1].map((axis) =>
    candidates.filter((hint) => hint.axis === axis).slice(0, 6),
  );
  const pairs = xs
    .flatMap((x) => ys.filter((y) => y.angular === x.angular).map((y) => ({ x, y })))
    // "Long Beach" and "Lat Krabang" are stations, whose values change from row to row.
    .filter(
      ({ x, y }) =>
        (x.exact && y.exact) ||
        !timed ||
        (content.isOrderly(x.index) &&
          2 * content.distinct(x.index, y.index) <= content.rows.length),
    )
    .map(({ x, y }) => ({
      indices: [x.index, y.index],
      doubt: x.doubt + y.doubt + Math.abs(x.index - y.index) / 1e6,
    }));
  const best = pairs.sort((a, b) => a.doubt - b.doubt).at(0);
  return best ? best.indices.map((index) => withSubdivisions(content, index)) : [[], []];
}
