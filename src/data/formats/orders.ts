/** Which of an array's dimensions are time and space, given the coordinates that fit their lengths. */
import type { Variable } from '../cf/container';
import { groupOf } from './groups';
import type { Role } from './vectors';

/** From the likeliest. MATLAB stores its dimensions in reverse, so its (time, y, x) comes second. */
const ORDERS = {
  usual: ['time y x', 'y x time', 'time x y', 'x y time', 'y time x', 'x time y'],
  reversed: ['time y x', 'x y time', 'time x y', 'y x time', 'y time x', 'x time y'],
};

/** What the coordinates say of one of the three dimensions. */
export interface Axis {
  name: string;
  length: number;
  coordinate: Variable;
}
export type Axes = Partial<Record<Role, Axis>>;
type Places = Partial<Record<Role, number>>;

/** Each way to give the roles to dimensions that their coordinates fit, the likeliest first. */
function placings(shape: number[], axes: Axes, orders: string[]): Places[] {
  const choose = (roles: Role[], end: number): Places[] => {
    const role = roles.at(-1);
    if (!role) return [{}];
    return [...shape.keys()]
      .reverse()
      .filter((i) => i < end && (axes[role]?.length ?? shape[i]) === shape[i])
      .flatMap((i) => choose(roles.slice(0, -1), i).map((places) => ({ ...places, [role]: i })));
  };
  return orders.flatMap((order) => {
    const roles = (order.split(' ') as Role[]).filter(
      (role) => shape.length > 2 || role !== 'time',
    );
    return choose(roles, shape.length);
  });
}

/** Names the dimensions of `variable`, and returns a note if there was a choice. */
export function place(variable: Variable, axes: Axes, reversed: boolean): string | undefined {
  const { name, shape, dimensions } = variable;
  const { time, x, y } = axes;
  const lengthsLike = (axis: Axis): number =>
    shape.filter((length) => length === axis.length).length;
  // One dimension for both coordinates makes stations, as does a time in a table of two.
  const paired = x && y?.length === x.length && x.coordinate.shape.length === 1;
  if (
    paired
      ? lengthsLike(x) === 1 || (time && shape.length === 2)
      : shape.length === 2 && time && !x && !y
  ) {
    const at = x ? shape.lastIndexOf(x.length) : 1 - shape.indexOf(time?.length ?? 0);
    dimensions[at] = `${groupOf(x?.name ?? name)}station`;
    if (x && y) x.coordinate.dimensions = y.coordinate.dimensions = [dimensions[at]];
    const when = shape.findIndex((length, i) => i !== at && length === time?.length);
    if (time && when >= 0) dimensions[when] = time.name;
    return shape[0] === shape[1]
      ? `"${name}" is square, and is taken to be (time, station).`
      : undefined;
  }
  const orders = ORDERS[reversed ? 'reversed' : 'usual'];
  const fitting = placings(shape, axes, orders);
  // A time may only happen to be as long as a side.
  const ways = fitting.length > 0 ? fitting : placings(shape, { x, y }, orders);
  const best = ways.at(0);
  if (!best) return undefined;
  // Without a coordinate, time is the longest of the rest.
  const rest = [...shape.keys()].filter((i) => i !== best.x && i !== best.y);
  if (rest.length > 1 && !time) best.time = rest.sort((a, b) => shape[b] - shape[a])[0];
  const shown = shape.map(() => 'other');
  for (const [role, at] of Object.entries(best) as [Role, number][]) {
    const axis = axes[role];
    shown[at] = role;
    if (axis?.length === shape[at]) dimensions[at] = axis.name;
    // Without these the order alone would decide again, and know nothing of the coordinates.
    else if (role !== 'time' && (x ?? y)) dimensions[at] = groupOf(name) + role;
  }
  const isSure = ways.every((other) => other.x === best.x && other.y === best.y);
  if (isSure || (shape.length === 2 && !x && !y)) return undefined;
  return `Nothing in the file tells the order of the dimensions of "${name}", so they are taken to be (${(reversed ? shown.reverse() : shown).join(', ')})${reversed ? ', as MATLAB shows them' : ''}.`;
}
