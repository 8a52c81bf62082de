/** A training run. It has a worker and a store of its own, so that it goes on behind other work. */
import { create } from 'zustand';
import { messageOf } from '../../data/refusal';
import { withTimeLeft } from '../../jobs/time-left';
import type { CustomTraining } from '../../studies/custom-estimator';
import type { CustomPlan } from '../../training/custom-plan';
import { isCancellation, WorkerClient } from '../../workers/client';
import type { State } from './store';

export interface Training {
  plan?: CustomPlan;
  progress?: State['progress'];
  losses: { step: number; loss: number }[];
  result?: CustomTraining & { plan: CustomPlan; seconds: number };
  error?: string;
}

export const useTraining = create<Training>(() => ({ losses: [] }));
const { getState: get, setState: set } = useTraining;

let worker: WorkerClient | undefined;

export const cancelTraining = (): void => worker?.close();

/** The last result stays until a new one replaces it. */
export async function train(plan: CustomPlan): Promise<void> {
  const trainer = (worker = new WorkerClient());
  const [timed, started, before] = [withTimeLeft(), performance.now(), get().losses];
  set({ plan, progress: { phase: 'Starting', done: 0, total: 0 }, losses: [], error: undefined });
  try {
    const result = await trainer.call('train', plan, {
      onProgress(progress) {
        const { done: step, loss } = progress;
        set({
          progress: timed(progress),
          ...(loss !== undefined && { losses: [...get().losses, { step, loss }] }),
        });
      },
    });
    set({ result: { ...result, plan, seconds: (performance.now() - started) / 1000 } });
  } catch (error) {
    set({ losses: before, error: isCancellation(error) ? undefined : messageOf(error) });
  } finally {
    trainer.close();
    set({ progress: undefined });
  }
}
