/** The command line's pool. */
import { availableParallelism } from 'node:os';
import { setImmediate } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { InvalidArgumentError, Option } from 'commander';
import { MAX_THREADS, Pool } from '../workers/pool';

export const pool = new Pool((onReport, onLoss) => {
  // The build puts it beside every chunk.
  const worker = new Worker(new URL(/* @vite-ignore */ 'helper.js', import.meta.url));
  worker.on('message', onReport).on('error', onLoss);
  return {
    send: (assignment, transfer): void => worker.postMessage(assignment, transfer),
    end: (): void => void worker.terminate(),
  };
}, setImmediate);

function parseThreads(text: string): number {
  const threads = Number(text);
  if (Number.isInteger(threads) && threads >= 1 && threads <= MAX_THREADS) return threads;
  throw new InvalidArgumentError(`It must be a whole number from 1 to ${MAX_THREADS}.`);
}

export const threadsOption = (): Option =>
  new Option('--threads <count>', 'the most cores to use')
    .argParser(parseThreads)
    .default(Math.min(MAX_THREADS, availableParallelism()));
