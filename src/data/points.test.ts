import { expect, test } from 'vitest';
import { spreadSites } from './points';

test('sites are spread among more points than a call can have arguments', () => {
  const x = Float64Array.from({ length: 200_001 }, (_, i) => i);
  expect(spreadSites({ x, y: x.map(() => 0) }, 3)).toEqual([0, 100_000, 200_000]);
});
