import { expect, test } from 'vitest';
import { unwatched } from '../jobs/checkpoint';
import { mean } from '../math/summary';
import { TEN_SITES } from '../testing/ten-sites';
import { jackknife } from './jackknife';

test('the jackknife ranks again, so a margin’s own mean has no variance but a correlation has', async () => {
  const variance = await jackknife(
    TEN_SITES.fields,
    0,
    30,
    ({ sites: [a, b] }) => [
      mean(a.excesses),
      mean(a.excesses.map((excess, t) => excess * b.excesses[t])),
    ],
    unwatched,
  );
  expect(variance.get(0, 0)).toBeLessThan(1e-10);
  expect(variance.get(1, 1)).toBeGreaterThan(1e-4);
});
