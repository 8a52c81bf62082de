/** How a bound on memory is shared out. The figures were measured in Node, and are in bytes. */
import { type AnyDataset, MAX_VALUES } from '../data/dataset';
import { blockSideFor, cellCount } from '../data/fields';
import { requireBetween } from '../data/refusal';
import type { Spill } from '../data/store';
import { type Job, limited } from '../jobs/executor';
import { RESULT_SIZE } from '../kernels/layout';

/** What the first thread takes with its readers and kernels, and what each further one does. */
const [FIRST_THREAD, FURTHER_THREAD] = [200e6, 130e6];

/** Ranks and sums are dropped some time before they are collected. */
const SLACK = 1.5;

export function requireMemory(megabytes: number): void {
  requireBetween('The memory in MB', megabytes, 1, 1e7, 'memory');
}

/** Half of what is left may hold the data. */
export function spillLimits(megabytes: number): Omit<Spill, 'open'> {
  const values = Math.max(0, 1e6 * megabytes - FIRST_THREAD - FURTHER_THREAD) / 2 / 4;
  return {
    above: Math.min(MAX_VALUES, values),
    slab: Math.min(2 ** 26, Math.max(2 ** 21, values / 2)),
  };
}

/** The same job, with no more threads than fit in `bytes`, and with little waiting for them where those are few. */
export function within<Given extends Job>(job: Given, bytes: number): Given {
  const fitting = 1 + Math.max(0, Math.floor((bytes - FIRST_THREAD) / FURTHER_THREAD));
  const executorFor: Job['executorFor'] = (threads) => {
    const executor = job.executorFor(Math.min(threads, fitting));
    return limited(executor, Math.max(executor.size + 1, fitting));
  };
  return { ...job, executorFor };
}

export interface Budget {
  /** For the threads. */
  threads: number;
  /** For ranks and sums. */
  room: number;
  warning?: string;
}

export function budgetFor(megabytes: number, dataset: AnyDataset): Budget {
  const { fields } = dataset;
  const values = cellCount(fields) * fields.count;
  const held = 'stations' in dataset || values <= spillLimits(megabytes).above ? 4 * values : 0;
  const free = 1e6 * megabytes - held - 4 * RESULT_SIZE * cellCount(fields) - FIRST_THREAD;
  // Even the narrowest strip holds the ranks of sixteen blocks, which take about eight times the values of one.
  const least = 8 * 4 * fields.count * Math.min(cellCount(fields), blockSideFor(fields.count) ** 2);
  const further =
    FURTHER_THREAD *
    Math.max(0, Math.floor(Math.min(free - least / 2, 0.7 * free) / FURTHER_THREAD));
  const needed = Math.ceil(megabytes + (least - free) / 1e6);
  return {
    threads: FIRST_THREAD + further,
    room: (free - further) / SLACK,
    warning:
      needed > megabytes
        ? `This map takes about ${needed} MB at the least, which is more than was allowed (--memory).`
        : undefined,
  };
}
