import { expect, test } from 'vitest';
import { Random } from '../../math/random';
import { LineWriter, numberCell } from './lines';

test('numbers are written as JavaScript writes them to six digits', () => {
  const random = new Random(1);
  const edges = [
    0,
    -0,
    NaN,
    Infinity,
    -Infinity,
    1,
    10,
    100_000,
    999_999.5,
    999_998.7,
    0.9999996,
    9.999996,
    1e-6,
    1.000001e-6,
    0.5,
    1234.125,
    100_000.5,
    3e38,
    1e-45,
  ];
  const values = Float32Array.from([
    ...edges,
    ...Array.from({ length: 20_000 }, () => random.normal() * 10 ** random.uniform(-9, 8)),
  ]);
  const lines = new LineWriter();
  lines.text('é, ');
  values.forEach((_, row) => lines.cells([values, undefined], row));
  expect(new TextDecoder().decode(lines.take())).toBe(
    `é, ${[...values].map((value) => `,${numberCell(value)},`).join('')}`,
  );
});
