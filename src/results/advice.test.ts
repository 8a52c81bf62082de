import fc from 'fast-check';
import { expect, test } from 'vitest';
import { LIMITS } from '../estimator/limits';
import { adviceFor } from './advice';
import { FLAGS, hasFewExceedances } from './flags';
import { DEFAULT_SETTINGS } from './settings';

const changesFor = (flags, effectiveFields, settings, taken = 0) =>
  adviceFor(
    { flags, effectiveFields, local: true },
    { ...DEFAULT_SETTINGS, ...settings },
    LIMITS.wide,
    taken,
  ).map(({ change }) => change);

test.each([
  [['chi-gap'], 5000, {}, [{ model: 'auto' }]],
  [['chi-gap'], 5000, { auto: true }, [{ tau: 0.95 }, { window: 8 }]],
  [['chi-gap', 'long-range'], 132, { auto: true, window: 8 }, []],
  [['misfit'], 5000, {}, []],
  [['few-exceedances'], 40, {}, [{ tau: 0.87 }]],
  [['few-exceedances'], 20, { tau: 0.8 }, []],
  [['tied-threshold'], 500, {}, [{ tau: 0.95 }]],
  [['tied-threshold', 'few-exceedances'], 40, {}, []],
  [['long-range'], 500, { window: 8 }, [{ window: 16 }]],
  [['long-range'], 500, { window: 32 }, []],
  [
    ['prior-edge'],
    500,
    { prior: 'paper', margins: 'exponential' },
    [{ prior: 'wide', margins: 'ranks' }],
  ],
])('%j with %i effective fields and %j', (flags, effective, settings, expected) => {
  expect(changesFor(flags, effective, settings)).toEqual(expected);
});

test('there are at most two pieces in all, one of them on τ, and a higher τ leaves enough exceedances', () => {
  const property = fc.property(
    fc.subarray(FLAGS),
    fc.integer({ min: 10, max: 2000 }),
    fc.record({
      tau: fc.constantFrom(0.8, 0.87, 0.9, 0.95, 0.98),
      auto: fc.constantFrom(true, undefined),
    }),
    fc.integer({ min: 0, max: 2 }),
    (flags, effective, settings, taken) => {
      const changes = changesFor(flags, effective, settings, taken);
      const levels = changes.flatMap(({ tau }) => tau ?? []);
      expect(changes.length + taken).toBeLessThanOrEqual(2);
      expect(levels.length).toBeLessThanOrEqual(1);
      expect(
        levels.filter((tau) => tau > settings.tau && hasFewExceedances(effective, tau)),
      ).toEqual([]);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 500 });
});
