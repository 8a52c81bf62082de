/** AdamW (Loshchilov and Hutter 2019) on a one-cycle schedule, with checkpoints. */
import * as tf from '@tensorflow/tfjs-core';
import type { Layer } from '../estimator/network';
import { Random } from '../math/random';
import { initialParameters, type LayerShape, layersIn } from './backprop';
import type { TrainingContext } from './store';

export interface Schedule {
  steps: number;
  batch: number;
  learningRate: number;
  weightDecay: number;
}

export interface Run {
  phase: string;
  /** Names the checkpoint. */
  key: string;
  seed: number;
  shapes: LayerShape[];
  schedule: Schedule;
  /** Fills `gradients` for a batch drawn with `random`, and returns its loss. */
  step: (layers: Layer[], gradients: Layer[], random: Random) => number;
}

const WARM_UP = 0.05;
const MAX_GRADIENT_NORM = 2;
const CHECKPOINT_STEPS = 250;
const REPORT_STEPS = 25;

function learningRateAt(step: number, { steps, learningRate }: Schedule): number {
  const done = step / steps;
  return learningRate * Math.min(done / WARM_UP, (1 - done) / (1 - WARM_UP) + 0.002);
}

/** Each batch has its own random stream, so a resumed run ends with the same weights. */
export async function optimise(context: TrainingContext, run: Run): Promise<Layer[]> {
  const { schedule, shapes } = run;
  const initial = initialParameters(shapes, new Random(run.seed, 'initial weights'));
  const size = initial.length;
  // The parameters, Adam's two moments, and the number of steps taken.
  let state = await context.store.read(run.key);
  if (!state) (state = new Float32Array(3 * size + 1)).set(initial);
  const layers = layersIn(state, shapes);
  const gradient = new Float32Array(size);
  const gradients = layersIn(gradient, shapes);
  const decays = new Float32Array(size);
  for (const layer of layersIn(decays, shapes)) layer.weights.fill(schedule.weightDecay);

  let losses: number[] = [];
  for (let step = state[3 * size] + 1; step <= schedule.steps; step++) {
    const loss = tf.tidy(() => run.step(layers, gradients, new Random(run.seed, 'batch', step)));
    if (!Number.isFinite(loss)) throw new Error(`${run.phase} diverged at step ${step}.`);
    losses.push(loss);
    adamStep(state, gradient, decays, step, learningRateAt(step, schedule));
    const every = (steps: number): boolean => step % steps === 0 || step === schedule.steps;
    state[3 * size] = step;
    if (every(CHECKPOINT_STEPS)) await context.store.write(run.key, state);
    if (!every(REPORT_STEPS)) continue;
    const recent = losses.reduce((sum, value) => sum + value, 0) / losses.length;
    context.report({ phase: run.phase, done: step, total: schedule.steps, loss: recent });
    losses = [];
  }
  return layersIn(state.slice(0, size), shapes);
}

function adamStep(
  state: Float32Array,
  gradient: Float32Array,
  decays: Float32Array,
  step: number,
  rate: number,
): void {
  const size = gradient.length;
  let squares = 0;
  for (let i = 0; i < size; i++) squares += gradient[i] * gradient[i];
  const clip = Math.min(1, MAX_GRADIENT_NORM / Math.sqrt(squares));
  const correction = Math.sqrt(1 - 0.99 ** step) / (1 - 0.9 ** step);
  for (let i = 0; i < size; i++) {
    const g = clip * gradient[i];
    const first = (state[size + i] = 0.9 * state[size + i] + 0.1 * g);
    const second = (state[2 * size + i] = 0.99 * state[2 * size + i] + 0.01 * g * g);
    state[i] -= rate * ((correction * first) / (Math.sqrt(second) + 1e-8) + decays[i] * state[i]);
  }
}
