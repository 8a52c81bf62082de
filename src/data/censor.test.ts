import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Random } from '../math/random';
import { censor, censorEvents, censorGradually } from './censor';
import { digestOf } from './digest';
import { pack } from './packed';

const upTo = (count) => Array.from({ length: count }, (_, t) => t + 1);
const fieldsOf = (...series) => ({
  width: series.length,
  height: 1,
  count: series[0].length,
  values: Float32Array.from(series[0].flatMap((_, t) => series.map((record) => record[t]))),
});

test('a large record is ranked in strips, to the same result, and can be stopped between them', async () => {
  const random = new Random(1);
  const values = new Float32Array(50 * 20 * 4500).map(() =>
    random.uniform() < 0.01 ? NaN : random.uniform(),
  );
  const fields = { width: 50, height: 20, count: 4500, values };
  const bytes = (censored) =>
    Object.values(pack(censored)).map((part) =>
      part?.buffer ? digestOf(new Uint8Array(part.buffer)) : part,
    );
  let pauses = 0;
  const gradual = await censorGradually(fields, 0.9, 'ranks', async () => pauses++);
  expect(bytes(gradual)).toEqual(bytes(censor(fields, 0.9, 'ranks')));
  expect(pauses).toBe(9);
  const stopSecond = async () => {
    if (++pauses === 11) throw new Error('Stop');
  };
  await expect(censorGradually(fields, 0.9, 'ranks', stopSecond)).rejects.toThrow('Stop');
});

test.each([-0.5, 1, 1.5, NaN])('τ = %s never reaches the kernel', (tau) => {
  const fields = { width: 1, height: 1, count: 30, values: new Float32Array(30) };
  expect(() => censor(fields, tau, 'ranks')).toThrow('cannot be ranked');
});

test('ranks keep the top tenth, as exponential excesses', () => {
  const { sites, thresholds } = censor(fieldsOf(upTo(30).reverse()), 0.9, 'ranks');
  expect([...sites[0].times]).toEqual([0, 1, 2]);
  expect(sites[0].excesses).toEqual(
    Float32Array.of(0.5, 1.5, 2.5).map((above) => Math.log(3 / above)),
  );
  expect(thresholds[0]).toBe(27);
});

test('thirty fields still have an exceedance at τ = 0.98', () => {
  expect([...censor(fieldsOf(upTo(30)), 0.98, 'ranks').sites[0].times]).toEqual([29]);
});

test('tied values share their mean rank', () => {
  const [site] = censor(fieldsOf([...upTo(36), 50, 50, 50, 60]), 0.9, 'ranks').sites;
  expect(site.excesses).toEqual(
    Float32Array.of(2.5, 2.5, 2.5, 0.5).map((above) => Math.log(4 / above)),
  );
});

test('a site with gaps is ranked among its own observations', () => {
  const [site] = censor(fieldsOf(upTo(40).map((t) => (t % 2 ? t : NaN))), 0.9, 'ranks').sites;
  expect([site.observations, ...site.times]).toEqual([20, 36, 38]);
});

test('unusable sites say why, and a threshold among ties is marked', () => {
  const wetDays = (count) => upTo(100).map((t) => Math.max(0, t - 100 + count));
  const short = upTo(100).map((t) => (t < 10 ? t : NaN));
  const { sites, tiedThreshold } = censor(
    fieldsOf(
      short.map(() => NaN),
      short,
      wetDays(0),
      wetDays(3),
      wetDays(7),
      wetDays(40),
    ),
    0.9,
    'ranks',
  );
  expect(sites.map(({ problem }) => problem)).toEqual([
    'no-data',
    'short-record',
    'tied-values',
    'tied-values',
    undefined,
    undefined,
  ]);
  expect([...tiedThreshold.subarray(4)]).toEqual([1, 0]);
});

test('known margins are cut at −log(1 − τ)', () => {
  const [site] = censor(fieldsOf([...new Array(28).fill(2.3), 2.31, 5]), 0.9, 'exponential').sites;
  expect([...site.times]).toEqual([28, 29]);
  expect(site.excesses[1]).toBeCloseTo(5 - Math.LN10, 6);
});

test('events are the fields with the highest regional maximum', () => {
  const shifted = (by) => upTo(40).map((t) => (t + by) % 40);
  const events = censorEvents(
    fieldsOf(shifted(0), shifted(10), shifted(20), shifted(30)),
    0.9,
    'ranks',
  );
  expect(events.count).toBe(8);
  expect(events.sites.map(({ times }) => times.length)).toEqual([2, 2, 2, 2]);
});

test('ranks equal their definition, whatever the ties, gaps and signs', () => {
  const value = fc.oneof(
    fc.integer({ min: -9, max: 9 }),
    fc.float({ noNaN: true, noDefaultInfinity: true }),
    fc.constantFrom(NaN, -0),
  );
  const series = fc.array(value, { minLength: 30, maxLength: 700, size: 'max' });
  const property = fc.property(series, fc.constantFrom(0.8, 0.9, 0.98), (values, tau) => {
    const { sites, thresholds } = censor(fieldsOf(values), tau, 'ranks');
    fc.pre(!sites[0].problem);
    const seen = values.filter((value) => !Number.isNaN(value));
    const excesses = values.map((candidate) => {
      const above =
        seen.filter((other) => other > candidate).length +
        seen.filter((other) => other === candidate).length / 2;
      return Number.isNaN(candidate) ? 0 : Math.log(((1 - tau) * seen.length) / above);
    });
    const times = [...values.keys()].filter((t) => excesses[t] > 1e-7);
    expect([...sites[0].times]).toEqual(times);
    expect([...values.keys()].filter((t) => values[t] > thresholds[0])).toEqual(times);
    times.forEach((t, i) => expect(sites[0].excesses[i]).toBeCloseTo(excesses[t], 6));
  });
  fc.assert(property, { seed: 1, numRuns: 150 });
});
