/** The pieces into which maps and bootstraps are cut, and who works on them. */
import { censorPacked, type Margins } from '../data/censor';
import { type Box, cellCount, type Fields, type FieldsShape } from '../data/fields';
import type { Packed } from '../data/packed';
import { cellSums } from '../estimator/summary';
import { fitBlock, scoreBlock } from '../methods/blocks/likelihood';
import type { Networks } from '../neural/loading';
import { estimateTile } from '../neural/mapping/tile';
import { estimateResamples } from '../neural/resamples';
import { type Stopwatch, stopwatch, type Timings } from './stopwatch';

/** Inputs and outputs can be sent to another thread. */
const TASKS = {
  rank(
    { fields, tau, margins }: { fields: Fields; tau: number; margins: Margins },
    _: Networks,
    lap: Stopwatch,
  ): Packed {
    const packed = censorPacked(fields, tau, margins);
    lap('rank');
    return packed;
  },
  async summarise(
    { data, anchors }: { data: Packed; anchors: Box },
    { estimator }: Networks,
    lap: Stopwatch,
  ): Promise<Float32Array> {
    const sums = await cellSums(data, estimator.psi, anchors);
    lap('psi');
    return sums;
  },
  estimate: estimateTile,
  resample: estimateResamples,
  fitBlock,
  scoreBlock,
  async reference(sample: { fields: number; windows: number }): Promise<number[]> {
    return (await import('../studies/benchmark/reference')).timeReference(sample);
  },
};

export type TaskName = keyof typeof TASKS;
export type TaskInput<Name extends TaskName> = Parameters<(typeof TASKS)[Name]>[0];
export type TaskOutput<Name extends TaskName> = Awaited<ReturnType<(typeof TASKS)[Name]>>;

/** Undefined for a task that runs no network. */
export type Needs<Name extends TaskName> = Name extends 'fitBlock' | 'scoreBlock'
  ? undefined
  : Networks;

export interface Done<Name extends TaskName> {
  output: TaskOutput<Name>;
  timings: Timings;
}

export async function perform<Name extends TaskName>(
  name: Name,
  input: TaskInput<Name>,
  networks: Needs<Name>,
): Promise<Done<Name>> {
  const timings: Timings = {};
  const task = TASKS[name] as (
    taskInput: TaskInput<Name>,
    networks: Needs<Name>,
    lap: Stopwatch,
  ) => Promise<TaskOutput<Name>> | TaskOutput<Name>;
  return { output: await task(input, networks, stopwatch(timings)), timings };
}

export interface Executor {
  /** How many tasks it can work on at once. */
  size: number;
  /**
   * `input` is called when there is someone to take the task, and again if that one fails. What it
   * returns is given away.
   */
  run: <Name extends TaskName>(
    name: Name,
    input: () => TaskInput<Name>,
    networks: Needs<Name>,
  ) => Promise<Done<Name>>;
}

/** How many threads a map of this size repays, given that each takes a moment to start. */
export const threadsFor = (shape: FieldsShape): number =>
  Math.ceil((cellCount(shape) * (shape.count + 500)) / 2.5e6);

let last: Promise<unknown> = Promise.resolve();

/** This thread, one task after another. */
export const ALONE: Executor = {
  size: 1,
  run(name, input, networks) {
    const done = last.then(() => perform(name, input(), networks));
    last = done.catch(() => undefined);
    return done;
  },
};

/** Runs `work` on each item, in order and `lanes` at a time. After a failure it starts no more, and waits for the rest. */
export async function inLanes<Item>(
  items: readonly Item[],
  lanes: number,
  work: (item: Item, index: number) => Promise<void>,
): Promise<void> {
  let next = 0;
  const failures: unknown[] = [];
  async function lane(): Promise<void> {
    while (next < items.length && failures.length === 0) {
      await work(items[next], next++).catch((error: unknown) => failures.push(error));
    }
  }
  await Promise.all(Array.from({ length: lanes }, lane));
  if (failures.length > 0) throw failures[0];
}
