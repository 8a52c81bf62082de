/** How a bound on memory is shared out. The figures were measured in Node, and are in bytes. */
import { type AnyDataset, MAX_VALUES } from '../data/dataset';
import { cellCount } from '../data/fields';
import { requireBetween } from '../data/refusal';
import type { Spill } from '../data/store';
import { type Job, limited } from '../jobs/executor';
import { RESULT_SIZE } from '../kernels/layout';
import { clamp } from '../math/summary';
import { roomFor } from '../neural/mapping/room';
import { DEFAULT_SETTINGS } from '../results/settings';

/** What the first thread takes with its readers and kernels, and what each further one does. */
const [FIRST_THREAD, FURTHER_THREAD] = [220e6, 150e6];

/** In narrower strips, working out the margins afresh costs more than another thread gains. */
const GOOD_STRIP = 8;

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

/** What a task that waits for a thread holds. */
const WAITING_TASK = 40e6;

/** The same job, with no more threads than fit in `bytes`. What is left lets tasks wait for them, which keeps them busy. */
export function within<Given extends Job>(job: Given, bytes: number): Given {
  const spare = Math.max(0, bytes - FIRST_THREAD);
  const executorFor: Job['executorFor'] = (threads) => {
    const executor = job.executorFor(Math.min(threads, 1 + Math.floor(spare / FURTHER_THREAD)));
    const waiting = Math.max(
      0,
      Math.floor((spare - (executor.size - 1) * FURTHER_THREAD) / WAITING_TASK),
    );
    return limited(executor, executor.size + 1 + waiting);
  };
  return { ...job, executorFor };
}

export interface Budget {
  /** For the threads and their tasks. */
  threads: number;
  /** For ranks and sums. */
  room: number;
  warning?: string;
}

export function budgetFor(
  megabytes: number,
  threads: number,
  dataset: AnyDataset,
  tau: number = DEFAULT_SETTINGS.tau,
): Budget {
  const { fields } = dataset;
  const values = cellCount(fields) * fields.count;
  const held = 'stations' in dataset || values <= spillLimits(megabytes).above ? 4 * values : 0;
  const free = 1e6 * megabytes - held - 4 * RESULT_SIZE * cellCount(fields) - FIRST_THREAD;
  const [least, good] = [1, GOOD_STRIP].map((columns) => roomFor(columns, fields, tau));
  const helpers =
    FURTHER_THREAD * clamp(Math.floor((free - good) / FURTHER_THREAD), 0, threads - 1);
  const further = helpers + Math.max(0, free - good - helpers) / 3;
  const needed = Math.ceil(megabytes + (least - free) / 1e6);
  return {
    threads: FIRST_THREAD + further,
    room: free - further,
    warning:
      needed > megabytes
        ? `This map takes about ${needed} MB at the least, which is more than was allowed (--memory).`
        : undefined,
  };
}
