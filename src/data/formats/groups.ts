/** Names inside groups. A variable means the nearest of that name, in its own group or above it. */
import type { Variable } from '../cf/container';

/** Empty, or with a slash at its end. */
export const groupOf = (path: string): string => path.slice(0, path.lastIndexOf('/') + 1);

/** The groups that hold `path`, from the nearest to the top. */
export function groupsAbove(path: string): string[] {
  const group = groupOf(path);
  return group ? [group, ...groupsAbove(group.slice(0, -1))] : [''];
}

/** Turns the dimensions of `some` into whole paths. */
export function qualifyNames(some: Variable[], all: Variable[] = some): void {
  const byName = new Map(all.map((variable) => [variable.name, variable]));
  const used = new Set(
    all.flatMap(({ name, dimensions, shape }) =>
      dimensions.map((dimension, i) => `${shape[i]} ${groupOf(name)}${dimension}`),
    ),
  );
  // Coordinates may also be kept apart, in a group with no data of its own.
  const groups = new Set(all.map(({ name }) => groupOf(name)));
  for (const { name, shape } of all) if (shape.length > 1) groups.delete(groupOf(name));
  const apart = [...groups].slice(0, 100);

  for (const variable of some) {
    const above = groupsAbove(variable.name);
    variable.dimensions = variable.dimensions.map((name, i) => {
      if (!name || name.includes('/')) return name.replace(/^\//, '');
      const length = variable.shape[i];
      const group =
        [...above, ...apart].find((path) => byName.get(path + name)?.shape[0] === length) ??
        above.findLast((path) => used.has(`${length} ${path}${name}`));
      return `${group ?? ''}${name}`;
    });
  }
}
