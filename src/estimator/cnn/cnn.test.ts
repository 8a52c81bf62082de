import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { dataFrom } from '../../api/data';
import { fitData } from '../../api/fit';
import { mapData } from '../../api/map';
import { cropFields } from '../../data/fields';
import { plainGrid } from '../../data/grid';
import { STATUSES } from '../../results/status';
import { kindOf } from '../../sharing/kinds';
import { benchmarkDataset } from '../../studies/benchmark/data';
import { testContext } from '../../testing/analyses';
import { MACHINES } from '../../testing/machines';
import { estimatorFileOf } from '../file';
import { readCnn } from './read';

const fixture = (name) => new Uint8Array(readFileSync(`src/estimator/cnn/fixtures/${name}`));
const [bytes, expected] = [
  fixture('small.safetensors'),
  JSON.parse(new TextDecoder().decode(fixture('estimates.json'))),
];
const fields = {
  width: 11,
  height: 9,
  count: 60,
  values: new Float32Array(fixture('fields.f32').buffer),
};
const dataOf = (own) =>
  dataFrom({ ...benchmarkDataset(own), grid: plainGrid(own, 10, 'km'), fields: own });
const context = { ...testContext(), estimator: estimatorFileOf('small', bytes) };
const order = { given: { tau: 0.85 }, seed: 1 };
const NAMES = ['lambda', 'kappa', 'delta', 'alpha', 'omega'];

test.each(MACHINES)('%s: every window has PyTorch’s estimate, to 1e-4', async (_, gpu) => {
  const { report, exported } = await mapData(dataOf(fields), order, context, { gpu });
  const { columns, status } = exported.analysis.map;
  expect(report).toMatchObject({
    window: 6,
    statuses: { ok: 24, 'incomplete-window': 75 },
    intervals: expect.stringContaining('no interval'),
  });
  for (const { x, y, ...estimate } of expected) {
    const pixel = (y + 3) * fields.width + x + 3;
    expect(STATUSES[status[pixel]]).toBe('ok');
    for (const name of NAMES) expect(columns[name][pixel] / estimate[name], name).toBeCloseTo(1, 4);
  }
});

test('so has a fit to one of them, and a bootstrap gives it intervals', async () => {
  const window = dataOf(cropFields(fields, { x: 1, y: 0, width: 6, height: 6 }));
  const fitWith = async (options) =>
    (await fitData(window, { ...order, method: 'neural', options }, context)).result.row;
  const [plain, resampled] = [await fitWith({}), await fitWith({ bootstrap: 40 })];
  for (const name of NAMES) {
    expect(plain[name] / expected[1][name], name).toBeCloseTo(1, 4);
    expect([
      plain[`${name}_lower`],
      resampled[`${name}_lower`] < plain[name],
      resampled[`${name}_upper`] > plain[name],
    ]).toEqual([undefined, true, true]);
  }
});

test('a window with a gap is left out, and the others stay as they were', async () => {
  const { exported } = await mapData(
    dataOf({ ...fields, values: fields.values.with(0, NaN) }),
    order,
    context,
  );
  const { columns, status } = exported.analysis.map;
  expect(STATUSES[status[3 * 11 + 3]]).toBe('incomplete-window');
  expect(columns.kappa[3 * 11 + 4]).toBeCloseTo(expected[1].kappa, 4);
});

test('it is told from data by its content', async () => {
  expect(await kindOf(new File([bytes], 'x'))).toBe('estimator');
});

function withHeader(change) {
  const length = new DataView(bytes.buffer).getUint32(0, true);
  const header = JSON.parse(new TextDecoder().decode(bytes.subarray(8, 8 + length)));
  change(header, header.__metadata__);
  const text = Buffer.from(JSON.stringify(header));
  return new Uint8Array(
    Buffer.concat([
      Buffer.from(BigUint64Array.of(BigInt(text.length)).buffer),
      text,
      bytes.subarray(8 + length),
    ]),
  );
}

test.each([
  ['its metadata lack "prior"', (_, metadata) => delete metadata.prior],
  ['its tau is not valid', (_, metadata) => (metadata.tau = '90')],
  ['must have lambda and kappa', (_, metadata) => (metadata.model = 'gaussian')],
  [
    'it has 5 outputs, and its prior has 3',
    (_, metadata) => (metadata.prior = '{"lambda":[1,2],"kappa":[1,2],"delta":[0,1]}'),
  ],
  [
    '"psi.4.weight" takes 9 inputs, where 5 come to it',
    (header) => delete header['psi.2.weight'] && delete header['psi.2.bias'],
  ],
  [
    '"norm.running_mean" belongs to neither',
    (header) => (header['norm.running_mean'] = header['psi.0.bias']),
  ],
  ['is stored as BF16', (header) => (header['psi.0.bias'].dtype = 'BF16')],
  ['is cut short', (header) => (header['psi.0.bias'].data_offsets = [1e6, 1e6 + 20])],
])('a faulty file is refused: %s', (message, change) => {
  expect(() => readCnn('net', withHeader(change))).toThrow(message);
});
