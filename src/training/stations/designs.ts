/** The layouts and records that the estimators for scattered sites are trained and tested on. */
import type { Fields } from '../../data/fields';
import { type Points, scaled, spacingOf } from '../../data/points';
import type { Random } from '../../math/random';

export const LAYOUTS = ['uniform', 'clustered', 'regular'] as const;
export type StationDesign = (typeof LAYOUTS)[number];

/** In spacings, on a rectangle up to four times as long as wide, turned at random. */
export function drawLayout(kind: StationDesign, count: number, random: Random): Points {
  const [length, angle] = [4 ** (random.uniform() ** 2), random.uniform(0, Math.PI)];
  const anywhere = (): number[] => [random.uniform(0, length), random.uniform()];
  const centres = Array.from({ length: 2 + random.index(11) }, anywhere);
  const [reach, clustered] = [random.logUniform(0.02, 0.2), random.uniform(0.5, 1)];
  const [rows, jitter] = [
    Math.max(2, Math.round(Math.sqrt(count / length))),
    random.uniform(0, 0.4),
  ];
  const places = Array.from({ length: count }, (_, i) => {
    if (kind === 'regular')
      return [Math.floor(i / rows), i % rows].map(
        (step) => (step + random.uniform(-jitter, jitter)) / rows,
      );
    if (kind === 'uniform' || random.uniform() > clustered) return anywhere();
    return random.pick(centres).map((centre) => centre + reach * random.normal());
  });
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const points = {
    x: Float64Array.from(places, ([u, v]) => u * cos - v * sin),
    y: Float64Array.from(places, ([u, v]) => u * sin + v * cos),
  };
  return scaled(points, 1 / spacingOf(points));
}

/** Records that start late or stop early, and values missing here and there. Each site keeps 20 or so. */
export function withGaps(fields: Fields, random: Random): Fields {
  const { width, count } = fields;
  const values = fields.values.slice();
  const spare = 1 - 20 / count;
  const [longest, scattered] = [random.uniform(0, 0.8 * spare), random.uniform(0, 0.25 * spare)];
  for (let site = 0; site < width; site++) {
    const lost = count * Math.max(0, random.uniform(-0.3, 1)) * longest;
    const start = random.uniform() < 0.6 ? 0 : count - lost;
    for (let t = 0; t < count; t++)
      if ((t >= start && t < start + lost) || random.uniform() < scattered)
        values[t * width + site] = NaN;
  }
  return { ...fields, values };
}

/** Ways to break a model, for the misfit check. */
export const STATION_VIOLATIONS = {
  noise(fields: Fields, _: Points, random: Random): Fields {
    const spread = random.uniform(0.3, 1);
    return { ...fields, values: fields.values.map((value) => value + spread * random.normal()) };
  },
  /** The sites on one side of a line get another field's values, which makes them unrelated to the rest. */
  'two-regimes'(fields: Fields, { x, y }: Points, random: Random): Fields {
    const { width, values } = fields;
    const angle = random.uniform(0, Math.PI);
    const along = x.map((east, i) => east * Math.cos(angle) + y[i] * Math.sin(angle));
    const line = along.toSorted()[Math.floor(width * random.uniform(0.3, 0.7))];
    return {
      ...fields,
      values: values.map((value, i) =>
        along[i % width] < line ? values[(i + width) % values.length] : value,
      ),
    };
  },
};

export type StationViolation = keyof typeof STATION_VIOLATIONS;
