/** The worker's calls that estimate something. Apart, so that their code loads on demand. */
import type { Context } from '../api/analyser';
import {
  checkChi,
  checkEvents,
  checkModels,
  checkThreshold,
  fitWindow,
  riskAt,
  recordAt,
} from '../api/closer';
import type { Data } from '../api/data';
import { secondOpinion } from '../api/fit';
import { analyse, withBootstrap } from '../api/map';
import { type Backend, runOnBackend } from '../estimator/backend';
import { CUSTOM, DEFAULT_ESTIMATOR } from '../estimator/catalogue';
import { theKernel } from '../kernels/kernel';
import type { Bench } from '../studies/benchmark/benchmark';
import { NO_STORE } from '../training/store';
import { browserExecutor, putPoolOn } from './browser-pool';
import { held } from './data';
import type { CallContext, Handlers } from './handlers';
import type { AnalysisCalls } from './protocol';
import { sourceOf } from './source';
import { browserWeights } from './weights';

/** Runs `work` on the chosen back end, and again on WASM if the GPU fails. */
function onBackend<Result>(
  call: CallContext,
  work: (context: Context, backend: Backend) => Promise<Result>,
): Promise<Result> {
  return runOnBackend(call.backend, call.onBackend, (abandoned, backend) => {
    putPoolOn(backend);
    const context: Context = {
      weights: browserWeights,
      estimator: call.estimator,
      executorFor: (threads) => browserExecutor(threads, call.signal),
      async checkpoint(progress) {
        await call.checkpoint(progress);
        abandoned.throwIfAborted();
      },
    };
    return work(context, backend);
  });
}

const onHeld =
  <Input, Result>(work: (data: Data, input: Input, context: Context) => Promise<Result>) =>
  (input: Input, call: CallContext): Promise<Result> =>
    onBackend(call, (context) => work(held, input, context));

export const analysisHandlers: Handlers<keyof AnalysisCalls> = {
  analyse: (settings, call) =>
    onBackend(call, (context, backend) =>
      // Sums from another back end are not reused: they may come from a GPU that then failed.
      analyse(held, settings, context, {
        cacheKey: backend,
        onTile: (tile, result) => call.onPiece({ tile, result }),
      }),
    ),
  bootstrapMap: onHeld((data, { analysis, ...bootstrap }, context) =>
    withBootstrap(data, analysis, bootstrap, context),
  ),
  secondOpinion: onHeld(secondOpinion),
  fitWindow: onHeld(fitWindow),
  chiCurves: onHeld(checkChi),
  byThreshold: onHeld(checkThreshold),
  byModel: onHeld(checkModels),
  series: onHeld(recordAt),
  events: onHeld(checkEvents),
  jointRisk: onHeld(riskAt),
  async prepare() {
    browserExecutor(2);
    theKernel();
    await browserWeights.grid(DEFAULT_ESTIMATOR);
    return undefined;
  },
  async benchmark(options, call) {
    const { benchmark } = await import('../studies/benchmark/benchmark');
    return onBackend(call, async ({ checkpoint, executorFor }) => {
      const bench: Bench = {
        load: browserWeights.grid,
        executor: () => executorFor(Infinity),
        // Blobs may live on disk, unlike the pieces themselves.
        store: (pieces) =>
          Promise.resolve(
            sourceOf(
              new File(
                Array.from(pieces, (piece) => new Blob([piece])),
                'bench.nc',
              ),
            ),
          ),
        checkpoint,
      };
      for await (const measurement of benchmark(bench, options)) call.onPiece({ measurement });
      return undefined;
    });
  },
  async readEstimator(file) {
    const { estimator, weights } = await browserWeights.grid(
      { ...DEFAULT_ESTIMATOR, prior: CUSTOM },
      file,
    );
    return { id: estimator.id, prior: estimator.prior, serves: estimator.serves, weights };
  },
  async train(plan, call) {
    const { trainCustom } = await import('../studies/custom-estimator');
    // Each step reads its gradients back, which would stall a GPU.
    return runOnBackend('wasm', call.onBackend, () =>
      trainCustom(
        plan,
        browserWeights.grid,
        { store: NO_STORE, report: call.report },
        call.checkpoint,
      ),
    );
  },
};
