/** An executor of this thread and some helpers. It knows nothing of how a helper is started. */
import type { Backend } from '../estimator/backend';
import {
  type Done,
  type Executor,
  type Needs,
  perform,
  type TaskInput,
  type TaskName,
} from '../jobs/executor';
import { giveBack } from '../math/buffer-pool';
import type { Networks } from '../neural/loading';

export interface Assignment {
  name: TaskName;
  input: TaskInput<TaskName>;
  backend: Backend;
  /** Sent only when they are not the last assignment's. */
  networks?: Networks;
}

/** A helper says that it is ready, and then answers its assignments in order, handing back their memory. */
export type Report =
  { ready: true } | (Done<TaskName> & { spent: ArrayBuffer[] }) | { failure: string };

export interface Line {
  send: (assignment: Assignment, transfer: ArrayBuffer[]) => void;
  end: () => void;
}

/** `onLoss` is for a helper that cannot start, or dies. */
export type Spawn = (onReport: (report: Report) => void, onLoss: () => void) => Line;

/** Every buffer in a message, so that it can be moved instead of copied. */
export function buffersIn(message: unknown): ArrayBuffer[] {
  if (ArrayBuffer.isView(message)) return [message.buffer as ArrayBuffer];
  if (typeof message !== 'object' || !message || Array.isArray(message)) return [];
  return [...new Set(Object.values(message).flatMap(buffersIn))];
}

/** Those that a task is given to keep. A grid's axes are shared with the sender. */
export const movableBuffers = (input: TaskInput<TaskName>): ArrayBuffer[] =>
  buffersIn({ ...input, grid: undefined });

interface Task {
  name: TaskName;
  input: () => TaskInput<TaskName>;
  networks?: Networks;
  resolve: (done: Done<TaskName>) => void;
  reject: (error: unknown) => void;
}

interface Helper {
  line: Line;
  ready: boolean;
  tasks: Task[];
  networks?: Networks;
}

async function performHere({ name, input, networks }: Task): Promise<Done<TaskName>> {
  const taskInput = input();
  const done = await perform(name, taskInput, networks);
  movableBuffers(taskInput).forEach(giveBack);
  return done;
}

/** This thread hands out work only between its own tasks, so each helper holds more in reserve. */
const DEPTH = 4;

/** More than this gain little, and each costs memory. */
export const MAX_THREADS = 8;

export class Pool implements Executor {
  backend: Backend = 'wasm';
  private helpers: Helper[] = [];
  private waiting: Task[] = [];
  private busy = false;

  /** `pause` lets waiting messages in. */
  constructor(
    private readonly spawn: Spawn,
    private readonly pause: () => Promise<unknown>,
  ) {}

  get size(): number {
    return 1 + this.helpers.length;
  }

  /** Work goes on here while the new helpers start. */
  grow(threads: number): this {
    while (this.size < Math.min(threads, MAX_THREADS)) {
      const helper: Helper = {
        ready: false,
        tasks: [],
        line: this.spawn(
          (report) => this.receive(helper, report),
          () => this.dismiss(helper),
        ),
      };
      this.helpers.push(helper);
    }
    return this;
  }

  run<Name extends TaskName>(
    name: Name,
    input: () => TaskInput<Name>,
    networks: Needs<Name>,
  ): Promise<Done<Name>> {
    return new Promise((resolve, reject) => {
      // A tile that can be finished goes first: it shows on the screen, and frees memory.
      const place =
        name === 'estimate'
          ? this.waiting.findLastIndex((task) => task.name === name) + 1
          : this.waiting.length;
      this.waiting.splice(place, 0, {
        name,
        input,
        networks,
        reject,
        resolve: (done) => resolve(done),
      });
      void this.work();
    });
  }

  close(): void {
    for (const helper of this.helpers) this.dismiss(helper);
  }

  private receive(helper: Helper, report: Report): void {
    // If the task itself is at fault, it will fail here too, and with its own error.
    if ('failure' in report) return this.dismiss(helper);
    if ('ready' in report) helper.ready = true;
    else {
      report.spent.forEach(giveBack);
      helper.tasks.shift()?.resolve(report);
    }
    void this.work();
  }

  private dismiss(helper: Helper): void {
    helper.line.end();
    this.helpers = this.helpers.filter((other) => other !== helper);
    this.waiting.unshift(...helper.tasks.splice(0));
    void this.work();
  }

  /** Evenly, and leaving this thread a task unless it has one. */
  private handOut(): void {
    for (let depth = 0; depth < DEPTH; depth++) {
      for (const helper of this.helpers) {
        const free = helper.ready && helper.tasks.length === depth;
        const task =
          free && this.waiting.length > Number(!this.busy) ? this.waiting.shift() : undefined;
        if (task) this.assign(helper, task);
      }
    }
  }

  private assign(helper: Helper, task: Task): void {
    const { name, networks } = task;
    try {
      const input = task.input();
      helper.line.send(
        {
          name,
          input,
          backend: this.backend,
          networks: networks === helper.networks ? undefined : networks,
        },
        movableBuffers(input),
      );
      helper.networks = networks ?? helper.networks;
      helper.tasks.push(task);
    } catch (error) {
      task.reject(error);
    }
  }

  private working = false;

  private async work(): Promise<void> {
    if (this.working) return this.busy ? this.handOut() : undefined;
    this.working = true;
    while (this.waiting.length > 0) {
      await this.pause();
      this.handOut();
      const task = this.waiting.shift();
      if (!task) break;
      this.busy = true;
      await performHere(task).then(task.resolve, task.reject);
      this.busy = false;
    }
    this.working = false;
  }
}
