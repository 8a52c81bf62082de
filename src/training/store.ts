/** Where training keeps its simulations and checkpoints, and how it reports progress. */
import { hashText } from '../math/random';

export interface Store {
  read: (key: string) => Promise<Float32Array | undefined>;
  /** Must be atomic: an interrupted write leaves the old value or none. */
  write: (key: string, values: Float32Array) => Promise<void>;
}

export interface TrainingProgress {
  phase: string;
  done: number;
  total: number;
  loss?: number;
}

export interface TrainingContext {
  store: Store;
  report: (progress: TrainingProgress) => void;
}

/** For runs that are not meant to resume. */
export const NO_STORE: Store = {
  read: () => Promise.resolve(undefined),
  write: () => Promise.resolve(),
};

/** A key that changes with anything in `inputs`, so a changed recipe never resumes a stale run. */
export function keyFor(kind: string, inputs: unknown): string {
  const text = JSON.stringify(inputs);
  return `${kind}-${[0, 1].map((salt) => hashText(text, salt).toString(36)).join('')}`;
}

export async function cached(
  store: Store,
  key: string,
  compute: () => Promise<Float32Array>,
): Promise<Float32Array> {
  const stored = await store.read(key);
  if (stored) return stored;
  const values = await compute();
  await store.write(key, values);
  return values;
}
