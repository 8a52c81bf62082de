/** Tasks, the pieces of work that any thread can take, and what runs them. */
import { type Checkpoint, type Pause, pauseIn, unwatched } from './checkpoint';
import { type Stopwatch, stopwatch, type Timings } from './stopwatch';

export interface TaskContext<Shared> {
  /** What many tasks have in common, such as weights. A thread is sent it only when it changes. */
  shared: Shared;
  lap: Stopwatch;
  /** A task that may take over a tenth of a second awaits this. */
  pause: Pause;
}

/** Its input and output must survive a structured clone. */
export interface Task<Input, Output, Shared = undefined> {
  /** By which another thread finds it. A method's begin with its id and a dot. */
  id: string;
  /** Whether it goes ahead of the other waiting tasks. */
  urgent?: boolean;
  run: (input: Input, context: TaskContext<Shared>) => Output | Promise<Output>;
}

export type AnyTask = Task<never, unknown, never>;

export interface Done<Output> {
  output: Output;
  timings: Timings;
}

export async function perform(
  task: AnyTask,
  input: unknown,
  shared: unknown,
  pause: Pause,
): Promise<Done<unknown>> {
  const timings: Timings = {};
  const context = { shared: shared as never, lap: stopwatch(timings), pause };
  return { output: await task.run(input as never, context), timings };
}

export interface Executor {
  /** How many tasks it can work on at once. */
  readonly size: number;
  /**
   * `input` is called when a thread is free to take the task, and again if that thread fails. The
   * buffers in what it returns are given away.
   */
  run: <Input, Output, Shared>(
    task: Task<Input, Output, Shared>,
    input: () => NoInfer<Input>,
    shared: NoInfer<Shared>,
  ) => Promise<Done<Output>>;
}

/** What long work gets from its host. */
export interface Job {
  checkpoint: Checkpoint;
  /** `threads` is how many the work could keep busy. */
  executorFor: (threads: number) => Executor;
}

/** This thread, one task after another. */
export function inlineExecutor(pause: Pause = unwatched): Executor {
  let last: Promise<unknown> = Promise.resolve();
  return {
    size: 1,
    run<Output>(task: AnyTask, input: () => unknown, shared: unknown): Promise<Done<Output>> {
      const done = last.then(() => perform(task, input(), shared, pause));
      last = done.catch(() => undefined);
      return done as Promise<Done<Output>>;
    },
  };
}

export const inlineJob = (checkpoint: Checkpoint = unwatched): Job => ({
  checkpoint,
  executorFor: () => inlineExecutor(pauseIn(checkpoint, 'Working')),
});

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

/** The same executor, with at most `most` tasks waiting or under way, since each holds its input. */
export function limited(executor: Executor, most: number): Executor {
  const waiting: (() => void)[] = [];
  let free = most;
  return {
    get size(): number {
      return executor.size;
    },
    async run(task, input, shared): Promise<Done<never>> {
      if (free-- <= 0)
        await new Promise<void>((resolve) =>
          task.urgent ? waiting.unshift(resolve) : waiting.push(resolve),
        );
      return (executor.run(task, input, shared) as Promise<Done<never>>).finally(() => {
        free++;
        waiting.shift()?.();
      });
    },
  };
}
