/** A pool of Node's threads. */
import { availableParallelism } from 'node:os';
import { setImmediate } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { MAX_THREADS, Pool, type Spawn } from '../workers/pool';

export const DEFAULT_THREADS = Math.min(MAX_THREADS, availableParallelism());

const spawn: Spawn = (onReport, onLoss) => {
  // The build puts it beside every chunk. Flags such as --input-type, which it would inherit, stop a file from loading.
  const worker = new Worker(new URL(/* @vite-ignore */ 'helper.js', import.meta.url), {
    execArgv: [],
  });
  worker.on('message', onReport).on('error', onLoss);
  return {
    send: (order, transfer): void => worker.postMessage(order, transfer),
    end: (): void => void worker.terminate(),
  };
};

/** The helpers end with `work`, so that nothing keeps the process alive. */
export async function withPool<Result>(work: (pool: Pool) => Promise<Result>): Promise<Result> {
  const pool = new Pool(spawn, setImmediate);
  try {
    return await work(pool);
  } finally {
    pool.close();
  }
}
