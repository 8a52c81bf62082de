/** Gives the stations of a file of arrays their positions, from a table of sites. */
import { type Container, coordinateVariable, textAttribute } from '../cf/container';
import { Refusal, someOf } from '../refusal';
import type { Listing } from './listing';
import { positionsOf, unitsOf } from './positions';

const COORDINATE = /^(x|y|easting|northing|lon|long|longitude|lat|latitude)$/i;

interface Ids {
  dimension: string;
  ids: string[];
}

/** The text along each dimension, and the whole numbers without units. */
async function idsIn(container: Container): Promise<Ids[]> {
  const { variables } = container;
  const dimensions = new Set(
    variables.flatMap(({ dimensions }) => (dimensions.length > 1 ? dimensions : [])),
  );
  const found: Ids[] = [];
  for (const dimension of [...dimensions].filter(
    (name) => !COORDINATE.test(name) && !/time/i.test(name),
  )) {
    const labels = container.labels?.(dimension);
    if (labels) found.push({ dimension, ids: labels });
    for (const variable of variables) {
      if (variable.dimensions.join() !== dimension || variable.shape[0] > 1e6) continue;
      if (!['', '1'].includes(textAttribute(variable, 'units'))) continue;
      const values = [...(await variable.read([0], variable.shape))];
      if (values.every(Number.isInteger) && new Set(values).size === values.length)
        found.push({ dimension, ids: values.map(String) });
    }
  }
  return found;
}

export async function withPositions(container: Container, listing: Listing): Promise<Container> {
  const candidates = await idsIn(container);
  const counts = candidates.map(({ ids }) => ids.filter(listing.has).length);
  const most = Math.max(0, ...counts);
  if (most === 0)
    throw new Refusal(
      candidates.length > 0
        ? `none of its sites, such as ${someOf(candidates[0].ids)}, is in the table of sites`
        : 'it has no stations with ids, to match with the table of sites',
    );
  const { dimension, ids } = candidates[counts.indexOf(most)];
  listing.match(ids);
  const positions = positionsOf(ids, listing.positionsFor(ids));
  const unplaced = ids.filter((_, i) => Number.isNaN(positions.x[i] + positions.y[i]));
  const others = container.variables.filter(
    (variable) =>
      variable.dimensions.join() !== dimension ||
      !(
        COORDINATE.test(variable.name) ||
        /^degrees?[_ ]?[en]/i.test(textAttribute(variable, 'units'))
      ),
  );
  const notes = [...(container.notes ?? []), ...positions.notes];
  if (others.length < container.variables.length)
    notes.push('The positions in the table of sites replace the file’s own.');
  if (unplaced.length > 0) notes.push(`No position is known for ${someOf(unplaced)}.`);
  const coordinates = (['x', 'y'] as const).map((axis, k) =>
    coordinateVariable(axis, dimension, unitsOf(positions)[k], positions[axis]),
  );
  return {
    ...container,
    variables: [...others, ...coordinates],
    labels: (along) => (along === dimension ? ids : container.labels?.(along)),
    covariatesOf: listing.covariatesOf,
    notes,
  };
}
