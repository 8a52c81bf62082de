/** A small map on each back end, to see whether they agree and which is the faster. */
import type { FieldsShape } from '../../data/fields';
import { timed } from '../../jobs/stopwatch';
import type { Machine } from '../../kernels/machine';
import type { Networks } from '../../neural/loading';
import { mapDataset } from '../../neural/mapping/map';
import type { MapResult } from '../../results/map';
import type { Column } from '../../results/row';
import { DEFAULT_SETTINGS } from '../../results/settings';
import { benchmarkDataset } from './data';

export interface Trial {
  agree: boolean;
  /** How many times as fast the GPU was. */
  speedUp: number;
}

/** The first only gets the code compiled. Both are long enough for the counts to correct the network. */
const SHAPES: FieldsShape[] = [
  { width: 8, height: 8, count: 600 },
  { width: 32, height: 32, count: 600 },
];

/** One from each stage. Others, such as ω, can jump. */
const COMPARED: Column[] = [
  'kappa',
  'delta',
  'range',
  'chi',
  'chi_lower',
  'chi_limit_upper',
  'chi_empirical',
  'gap',
  'p_gaussian',
];

function agrees({ columns }: MapResult, expected: MapResult): boolean {
  return COMPARED.every((name) =>
    expected.columns[name]?.every(
      (value, i) => Math.abs((columns[name]?.[i] ?? NaN) - value) <= 1e-3 * Math.max(1, value),
    ),
  );
}

/** WebAssembly is timed on this thread alone, and taken to be `threads` times as fast on all of them. */
export async function tryBackends(
  gpu: Machine,
  networks: Networks,
  threads: number,
): Promise<Trial> {
  const trial = { agree: true, speedUp: 0 };
  for (const dataset of SHAPES.map(benchmarkDataset)) {
    const [onWasm, expected] = await timed(() => mapDataset(dataset, DEFAULT_SETTINGS, networks));
    const [onGpu, map] = await timed(() =>
      mapDataset(dataset, DEFAULT_SETTINGS, networks, { gpu }),
    );
    trial.agree &&= agrees(map, expected);
    trial.speedUp = onWasm / threads / onGpu;
  }
  return trial;
}
