/** A browser worker's own pool. Its helpers end with it. */
import type { Backend } from '../estimator/backend';
import type { Executor } from '../jobs/executor';
import { nextTask } from './next-task';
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
    send: (assignment, transfer): void => worker.postMessage(assignment, transfer),
    end: (): void => worker.terminate(),
  };
}, nextTask);

/** Helpers have devices of their own, and must leave them when this thread does. */
export function putPoolOn(backend: Backend): void {
  pool.backend = backend;
}

/** `threads` is how many the work could keep busy. */
export function executorFor(threads: number): Executor {
  // Not every browser lets a worker start others.
  return typeof Worker === 'undefined'
    ? pool
    : pool.grow(Math.min(threads, navigator.hardwareConcurrency));
}
