/** Summaries of simulated data, computed once and cached in shards. */
import { NO_TRAITS } from '../counts/traits';
import { countRegion } from '../counts/window-counts';
import { pack } from '../data/packed';
import type { Summary } from '../estimator/features';
import { cellSums, type Psi } from '../estimator/summary';
import { windowSums } from '../estimator/window-sums';
import { CHANNELS } from '../kernels/layout';
import { Random } from '../math/random';
import { MODEL_IDS, widePrior } from '../processes';
import { type Dependence, evenLags } from '../processes/dependence';
import { isKin, KIN } from './kin';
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

export const TRUTH_KEYS = [
  'range',
  'kappa',
  'delta',
  'anisotropyCos',
  'anisotropySin',
  'nugget',
] as const;
export const packTruth = (truth: Dependence): number[] => TRUTH_KEYS.map((key) => truth[key]);

export function unpackTruth(row: Float32Array): Dependence {
  const [range, kappa, delta, anisotropyCos, anisotropySin, nugget] = row;
  return { range, kappa, delta, anisotropyCos, anisotropySin, nugget };
}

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

/** The truth, τ and the two traits come before the sums. */
const FIRST_SUM = TRUTH_KEYS.length + 3;
export const EXAMPLE_LENGTH = FIRST_SUM + CHANNELS;

export function packExample(
  { truth, tau, sums, traits = NO_TRAITS }: Example,
  length: number,
): Float32Array {
  const row = new Float32Array(length);
  row.set([...packTruth(truth), tau, traits.inflation, traits.tieChance]);
  row.set(sums, FIRST_SUM);
  return row;
}

export function unpackExample(row: Float32Array): Example {
  const [tau, inflation, tieChance] = row.subarray(TRUTH_KEYS.length);
  return {
    truth: unpackTruth(row),
    tau,
    traits: { inflation, tieChance },
    sums: new Float64Array(row.subarray(FIRST_SUM, EXAMPLE_LENGTH)),
  };
}

export async function simulateExamples(
  context: TrainingContext,
  wanted: SetRequest,
  simulations: number,
  psi: Psi,
): Promise<Example[]> {
  const { model, prior, violation } = wanted.source;
  // Under the wide prior, kin share their shards.
  const shared =
    isKin(model) && !violation && JSON.stringify(prior) === JSON.stringify(widePrior(model));
  const source: Source = shared
    ? { model: KIN[0], prior: widePrior(KIN[0]), withKin: true }
    : wanted.source;
  const request = { ...wanted, source };
  const rowLength = EXAMPLE_LENGTH + 1;
  const job = { request, simulations, rowLength, alsoDependsOn: keyFor('psi', psi) };
  const rows = await simulatedRows(context, job, async (random) => {
    const packed: Float32Array[] = [];
    for (const view of drawViews(source, request.design, psi.margins, random)) {
      const { truth, windows } = view;
      const data = pack(view.data);
      const [cells, countsIn] = [await cellSums(data, psi), countRegion(data)];
      windowSums({ cells, width: data.width, boxes: windows }).forEach((sums, i) => {
        const traits = countsIn([windows[i]], evenLags(1));
        const row = packExample({ truth, tau: data.tau, sums, traits }, rowLength);
        row[EXAMPLE_LENGTH] = MODEL_IDS.indexOf(view.model);
        packed.push(row);
      });
    }
    return packed;
  });
  return rows.filter((row) => MODEL_IDS[row[EXAMPLE_LENGTH]] === model).map(unpackExample);
}
