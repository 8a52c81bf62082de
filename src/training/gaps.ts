/** Random gaps like those of real files: coasts, dead cells, clouds and short records. */
import { cellCount, type Fields, type GridSize } from '../data/fields';
import type { Random } from '../math/random';
import { quantile } from '../math/summary';
import type { Bounds } from '../processes/prior';

/** A smooth random surface, from nearly a plane (a straight coast) to many islands. */
function relief({ width, height }: GridSize, random: Random): Float32Array {
  const frequency = random.logUniform(1, 12) / Math.max(width, height);
  const waves = Array.from({ length: 5 }, () => ({
    kx: frequency * random.normal(),
    ky: frequency * random.normal(),
    phase: random.uniform(0, 2 * Math.PI),
  }));
  return Float32Array.from({ length: width * height }, (_, cell) => {
    const [x, y] = [cell % width, Math.floor(cell / width)];
    return waves.reduce((sum, { kx, ky, phase }) => sum + Math.cos(kx * x + ky * y + phase), 0);
  });
}

function lowest(surface: Float32Array, share: number): Uint8Array {
  const level = quantile(surface.slice(), share);
  return Uint8Array.from(surface, (value) => Number(value < level));
}

type Pattern = (
  fields: Fields,
  share: number,
  random: Random,
) => (t: number, cell: number) => boolean;

const coast: Pattern = (fields, share, random) => {
  const land = lowest(relief(fields, random), share);
  return (_, cell) => land[cell] === 1;
};

const deadCells: Pattern = (fields, share, random) => {
  const dead = Array.from({ length: cellCount(fields) }, () => random.uniform() < share);
  return (_, cell) => dead[cell];
};

const scattered: Pattern = (_, share, random) => () => random.uniform() < share;

const clouds: Pattern = (fields, share, random) => {
  const covers = Array.from({ length: 12 }, () =>
    lowest(relief(fields, random), Math.min(1, random.uniform(0, 2 * share))),
  );
  const coverAt = Array.from({ length: fields.count }, () => random.pick(covers));
  return (t, cell) => coverAt[t][cell] === 1;
};

const lateStarts: Pattern = (fields, share, random) => {
  const starts = Array.from({ length: cellCount(fields) }, () => random.uniform(0, 2 * share));
  return (t, cell) => t < starts[cell] * fields.count;
};

/** A copy of `fields` with some share of the values missing, by default up to about half. */
export function withGaps(fields: Fields, random: Random, shares: Bounds = [0.02, 0.5]): Fields {
  const pattern = random.pick([coast, coast, coast, deadCells, scattered, clouds, lateStarts]);
  const missing = pattern(fields, random.uniform(...shares), random);
  const values = fields.values.slice();
  const cells = cellCount(fields);
  for (let t = 0; t < fields.count; t++) {
    for (let cell = 0; cell < cells; cell++) if (missing(t, cell)) values[t * cells + cell] = NaN;
  }
  return { ...fields, values };
}
