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
import { levelCurveAt, levelsOf } from '../api/levels';
import { analyse, withBootstrap } from '../api/map';
import { eventsOver, riskOver } from '../api/risk';
import { CUSTOM, DEFAULT_ESTIMATOR } from '../estimator/catalogue';
import { layoutServedBy } from '../estimator/file';
import { theKernel } from '../kernels/kernel';
import type { Machine } from '../kernels/machine';
import { networksFor } from '../neural/loading';
import { PROCESSES } from '../processes';
import type { Analysis } from '../results/analysis';
import type { Bench } from '../studies/benchmark/benchmark';
import { NO_STORE } from '../training/store';
import { runOnBackend } from './backend';
import { browserExecutor } from './browser-pool';
import { held, jobOf } from './data';
import type { CallContext, Handlers } from './handlers';
import type { AnalysisCalls } from './protocol';
import { sourceOf } from './source';
import { sweepSpill } from './spill';
import { browserWeights } from './weights';

const contextOf = (call: CallContext, abandoned?: AbortSignal): Context => ({
  ...jobOf(call),
  weights: browserWeights,
  estimator: call.estimator,
  async checkpoint(progress): Promise<void> {
    await call.checkpoint(progress);
    abandoned?.throwIfAborted();
  },
});

const onHeld =
  <Input, Result>(work: (data: Data, input: Input, context: Context) => Promise<Result>) =>
  (input: Input, call: CallContext): Promise<Result> =>
    work(held, input, contextOf(call));

export const analysisHandlers: Handlers<keyof AnalysisCalls> = {
  analyse(settings, call) {
    const run = (abandoned?: AbortSignal, gpu?: Machine): Promise<Analysis> =>
      // Sums from another back end are not reused: they may come from a GPU that then failed.
      analyse(held, settings, contextOf(call, abandoned), {
        gpu,
        cacheKey: gpu ? 'webgpu' : 'wasm',
        onTile: (tile, result) => call.onPiece({ tile, result }),
      });
    if ('grid' in held.dataset && !PROCESSES[settings.model].regional)
      return runOnBackend(call.backend, call.onBackend, run);
    call.onBackend({
      active: 'wasm',
      note: call.backend === 'webgpu' ? 'Only maps of grids use the GPU.' : '',
    });
    return run();
  },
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
  levels: onHeld(levelsOf),
  levelCurve: onHeld(levelCurveAt),
  areaRisk: onHeld(riskOver),
  eventSet: onHeld(eventsOver),
  async predict({ places, rasters, ...order }, call) {
    const files = { places: places && sourceOf(places), rasters: rasters.map(sourceOf) };
    const { predictAt } = await import('../api/prediction/predict');
    return predictAt(held, { ...order, ...files }, contextOf(call), (settling) =>
      call.onPiece({ settling }),
    );
  },
  score: onHeld(async (...given) =>
    (await import('../api/prediction/score')).scoreMethods(...given),
  ),
  async prepare() {
    browserExecutor(2);
    theKernel();
    void sweepSpill();
    await browserWeights.grid(DEFAULT_ESTIMATOR);
    return undefined;
  },
  async benchmark(options, call) {
    const { benchmark } = await import('../studies/benchmark/benchmark');
    return runOnBackend(call.backend, call.onBackend, async (abandoned, gpu) => {
      const { checkpoint, executorFor } = contextOf(call, abandoned);
      const bench: Bench = {
        gpu,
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
    const layout = layoutServedBy(file) ?? 'grid';
    const custom = { ...DEFAULT_ESTIMATOR, prior: CUSTOM } as const;
    const { estimator, weights } = await networksFor(browserWeights, layout, custom, file);
    return { id: estimator.id, prior: estimator.prior, serves: estimator.serves, weights, layout };
  },
  async train(plan, call) {
    const { trainCustom } = await import('../studies/custom-estimator');
    return trainCustom(
      plan,
      browserWeights,
      { store: NO_STORE, report: call.report },
      call.checkpoint,
    );
  },
};
