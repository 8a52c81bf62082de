/** Summaries of simulated data, computed once and cached in shards. */
import { pack } from '../data/packed';
import { CHANNELS } from '../estimator/channels';
import type { Summary } from '../estimator/features';
import { cellSums, type Psi } from '../estimator/summary';
import { windowSums } from '../estimator/window-sums';
import { Random } from '../math/random';
import type { Dependence } from '../processes/dependence';
import type { Source } from './source';
import { cached, keyFor, type TrainingContext } from './store';
import { type Design, drawViews } from './views';

export interface Example extends Summary {
  truth: Dependence;
}

export interface SetRequest {
  source: Source;
  design: Design;
  seed: number;
  /** Names the random stream. Test sets have a stream of their own, in assessment. */
  split: 'training' | 'validation';
}

const TRUTH_KEYS = ['range', 'kappa', 'delta', 'anisotropyCos', 'anisotropySin', 'nugget'] as const;
const SHARD_SIMULATIONS = 250;

/**
 * Rows of `rowLength` numbers from `simulations` calls of `simulate`, in shards that survive an
 * interruption. Asking for more simulations later extends the same sequence.
 */
export async function simulatedRows(
  context: TrainingContext,
  job: { request: SetRequest; simulations: number; rowLength: number; alsoDependsOn: unknown },
  simulate: (random: Random) => Promise<Float32Array[]>,
): Promise<Float32Array[]> {
  const { request, simulations, rowLength } = job;
  const { model, violation } = request.source;
  const phase = `Simulating ${model}${violation ? ` (${violation})` : ''} for ${request.split}`;
  const stream = keyFor('stream', request);
  const rows: Float32Array[] = [];
  for (let first = 0; first < simulations; first += SHARD_SIMULATIONS) {
    const done = Math.min(simulations, first + SHARD_SIMULATIONS);
    const key = keyFor('sets', [request, rowLength, job.alsoDependsOn, first, done]);
    const shard = await cached(context.store, key, async () => {
      const fresh: Float32Array[] = [];
      for (let i = first; i < done; i++) {
        fresh.push(...(await simulate(new Random(request.seed, request.split, stream, i))));
        context.report({ phase, done: i, total: simulations });
      }
      const joined = new Float32Array(fresh.length * rowLength);
      fresh.forEach((row, i) => joined.set(row, i * rowLength));
      return joined;
    });
    for (let at = 0; at < shard.length; at += rowLength)
      rows.push(shard.subarray(at, at + rowLength));
    context.report({ phase, done, total: simulations });
  }
  return rows;
}

export const EXAMPLE_LENGTH = TRUTH_KEYS.length + 1 + CHANNELS;

export function packExample({ truth, tau, sums }: Example, length: number): Float32Array {
  const row = new Float32Array(length);
  row.set([...TRUTH_KEYS.map((key) => truth[key]), tau]);
  row.set(sums, TRUTH_KEYS.length + 1);
  return row;
}

export function unpackExample(row: Float32Array): Example {
  const [range, kappa, delta, anisotropyCos, anisotropySin, nugget, tau] = row;
  return {
    truth: { range, kappa, delta, anisotropyCos, anisotropySin, nugget },
    tau,
    sums: new Float64Array(row.subarray(TRUTH_KEYS.length + 1, EXAMPLE_LENGTH)),
  };
}

export async function simulateExamples(
  context: TrainingContext,
  wanted: SetRequest,
  simulations: number,
  psi: Psi,
): Promise<Example[]> {
  const { model, prior, violation } = wanted.source;
  // The two Brown–Resnick models are the two tails of one costly simulation, so they share shards.
  const shared = model.endsWith('brown-resnick') && !violation;
  const source: Source = shared
    ? { model: 'brown-resnick', prior, withInverse: true }
    : wanted.source;
  const request = { ...wanted, source };
  const rowLength = EXAMPLE_LENGTH + 1;
  const job = { request, simulations, rowLength, alsoDependsOn: keyFor('psi', psi) };
  const rows = await simulatedRows(context, job, async (random) => {
    const { truth, views } = drawViews(source, request.design, psi.margins, random);
    const packed: Float32Array[] = [];
    for (const { data, windows, inverted } of views) {
      const cells = await cellSums(pack(data), psi);
      for (const sums of windowSums({ cells, width: data.width, boxes: windows })) {
        const row = packExample({ truth, tau: data.tau, sums }, rowLength);
        row[EXAMPLE_LENGTH] = Number(inverted);
        packed.push(row);
      }
    }
    return packed;
  });
  const tail = Number(model !== source.model);
  return rows.filter((row) => row[EXAMPLE_LENGTH] === tail).map(unpackExample);
}
