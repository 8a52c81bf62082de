/** Data that break a model in the ways real files do, for training and testing the misfit check. */
import { cellCount, type Fields, type FieldsShape } from '../data/fields';
import type { Random } from '../math/random';

/** Each call draws new parameters and independent fields. */
type Draw = (shape: FieldsShape) => Fields;

function rearranged(
  shape: FieldsShape,
  valueAt: (t: number, x: number, y: number) => number,
): Fields {
  const values = new Float32Array(cellCount(shape) * shape.count);
  for (let t = 0, i = 0; t < shape.count; t++) {
    for (let y = 0; y < shape.height; y++) {
      for (let x = 0; x < shape.width; x++) values[i++] = valueAt(t, x, y);
    }
  }
  return { ...shape, values };
}

const valueIn = ({ values, width, height }: Fields, t: number, x: number, y: number): number =>
  values[(t * height + y) * width + x];

export const VIOLATIONS = {
  /** White noise of standard deviation 0.3 to 1 on the exponential scale. */
  noise(draw: Draw, shape: FieldsShape, random: Random): Fields {
    const { values } = draw(shape);
    const spread = random.uniform(0.3, 1);
    return { ...shape, values: values.map((value) => value + spread * random.normal()) };
  },
  /** Two unrelated processes, on either side of a line through the middle part of the window. */
  'two-regimes'(draw: Draw, shape: FieldsShape, random: Random): Fields {
    const [first, second] = [draw(shape), draw(shape)];
    const x0 = shape.width * random.uniform(0.3, 0.7) - 0.5;
    const y0 = shape.height * random.uniform(0.3, 0.7) - 0.5;
    const angle =
      random.uniform() < 0.4 ? (random.index(2) * Math.PI) / 2 : random.uniform(0, Math.PI);
    const [nx, ny] = [Math.cos(angle), Math.sin(angle)];
    return rearranged(shape, (t, x, y) =>
      valueIn((x - x0) * nx + (y - y0) * ny < 0 ? first : second, t, x, y),
    );
  },
  /** A coarser grid whose cells are each repeated 2 to 4 times both ways. */
  blocky(draw: Draw, shape: FieldsShape, random: Random): Fields {
    const factor = 2 + random.index(3);
    const [x0, y0] = [random.index(factor), random.index(factor)];
    const coarse = draw({
      width: Math.ceil((shape.width + x0) / factor),
      height: Math.ceil((shape.height + y0) / factor),
      count: shape.count,
    });
    return rearranged(shape, (t, x, y) =>
      valueIn(coarse, t, Math.floor((x + x0) / factor), Math.floor((y + y0) / factor)),
    );
  },
};

export type Violation = keyof typeof VIOLATIONS;
