/** A browser worker's own pool. Its helpers end with it. */
import { nextTask } from '../jobs/checkpoint';
import type { Executor } from '../jobs/executor';
import { MAX_THREADS, Pool, type Report } from './pool';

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

/** Not every browser lets a worker start others. */
export const browserThreads = (): number =>
  typeof Worker === 'undefined' ? 1 : Math.min(MAX_THREADS, navigator.hardwareConcurrency);

/** `threads` is how many the work could keep busy. */
export const browserExecutor = (threads: number, signal?: AbortSignal): Executor =>
  pool.executorFor(Math.min(threads, browserThreads()), signal);
