/** A browser worker's own pool. Its helpers end with it. */
import type { Backend } from '../estimator/backend';
import { nextTask } from '../jobs/checkpoint';
import type { Executor } from '../jobs/executor';
import { Pool, type Report } from './pool';

const pool = new Pool((onReport, onLoss) => {
  const worker = new Worker(new URL('./helper.ts', import.meta.url), { type: 'module' });
  worker.onmessage = ({ data }: MessageEvent<Report>): void => onReport(data);
  worker.onerror = (event): void => {
    // Otherwise it would pass for an error of this worker's own.
    event.preventDefault();
    onLoss();
  };
  return {
    send: (order, transfer): void => worker.postMessage(order, transfer),
    end: (): void => worker.terminate(),
  };
}, nextTask);

/** Helpers have devices of their own, and must leave them when this thread does. */
export function putPoolOn(backend: Backend): void {
  pool.backend = backend;
}

/** `threads` is how many the work could keep busy. */
export function browserExecutor(threads: number, signal?: AbortSignal): Executor {
  // Not every browser lets a worker start others.
  const most = typeof Worker === 'undefined' ? 1 : navigator.hardwareConcurrency;
  return pool.executorFor(Math.min(threads, most), signal);
}
