/** The executors of this thread and some helpers. It knows nothing of how a helper is started. */
import { pauseFor } from '../jobs/checkpoint';
import { type AnyTask, type Done, type Executor, perform } from '../jobs/executor';
import { giveBack } from '../math/buffer-pool';

export interface Assignment {
  serial: number;
  /** Its id. */
  task: string;
  input: unknown;
  /** Sent only when it is not the last assignment's. */
  shared?: unknown;
}

/** `cancel` is an assignment's serial number. */
export type Order = Assignment | { cancel: number };

/** A helper says that it is ready, and then answers its assignments in order, handing back their memory. */
export type Report =
  | { ready: true }
  | (Done<unknown> & { spent: ArrayBuffer[] })
  | { cancelled: true }
  | { failure: string };

export interface Line {
  send: (order: Order, transfer: ArrayBuffer[]) => void;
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
const movableBuffers = (input: unknown): ArrayBuffer[] =>
  buffersIn({ ...(input as object), grid: undefined });

/** A task may answer in the memory that it was given. */
export const spentBuffers = (input: unknown, done: Done<unknown>): ArrayBuffer[] =>
  movableBuffers(input).filter((buffer) => !buffersIn(done).includes(buffer));

/** A task that an executor has been asked to run. */
interface Ticket {
  serial: number;
  task: AnyTask;
  input: () => unknown;
  shared: unknown;
  signal?: AbortSignal;
  resolve: (done: Done<unknown>) => void;
  reject: (error: unknown) => void;
}

interface Helper {
  line: Line;
  ready: boolean;
  tickets: Ticket[];
  shared?: unknown;
}

async function performHere({ task, input, shared, signal }: Ticket): Promise<Done<unknown>> {
  const taskInput = input();
  const done = await perform(task, taskInput, shared, pauseFor(signal));
  spentBuffers(taskInput, done).forEach(giveBack);
  return done;
}

/** This thread hands out work only between its own tasks, so each helper holds more in reserve. */
const DEPTH = 4;

/** More than this gain little, and each costs memory. */
export const MAX_THREADS = 8;

export class Pool {
  private helpers: Helper[] = [];
  private waiting: Ticket[] = [];
  private serials = 0;
  private readonly watched = new WeakSet<AbortSignal>();
  private busy = false;

  /** `pause` lets waiting messages in. */
  constructor(
    private readonly spawn: Spawn,
    private readonly pause: () => Promise<unknown>,
  ) {}

  get size(): number {
    return 1 + this.helpers.length;
  }

  /**
   * Starts helpers until there are `threads` threads, and works here meanwhile. Aborting `signal`
   * rejects the executor's tasks at once, and stops those under way at their next pause.
   */
  executorFor(threads: number, signal?: AbortSignal): Executor {
    this.grow(threads);
    if (signal && !this.watched.has(signal)) {
      this.watched.add(signal);
      signal.addEventListener('abort', () => this.cancel(signal));
    }
    const size = (): number => this.size;
    return {
      get size(): number {
        return size();
      },
      run: <Output>(task: AnyTask, input: () => unknown, shared: unknown) =>
        this.enqueue({ task, input, shared, signal }) as Promise<Done<Output>>,
    };
  }

  private grow(threads: number): void {
    while (this.size < Math.min(threads, MAX_THREADS)) {
      const helper: Helper = {
        ready: false,
        tickets: [],
        line: this.spawn(
          (report) => this.receive(helper, report),
          () => this.dismiss(helper),
        ),
      };
      this.helpers.push(helper);
    }
  }

  private enqueue(
    request: Pick<Ticket, 'task' | 'input' | 'shared' | 'signal'>,
  ): Promise<Done<unknown>> {
    return new Promise((resolve, reject) => {
      request.signal?.throwIfAborted();
      const place = request.task.urgent
        ? this.waiting.findLastIndex(({ task }) => task.urgent) + 1
        : this.waiting.length;
      this.waiting.splice(place, 0, { ...request, serial: this.serials++, resolve, reject });
      void this.work();
    });
  }

  private cancel(signal: AbortSignal): void {
    const affected = (ticket: Ticket): boolean => ticket.signal === signal;
    for (const { reject } of this.waiting.filter(affected)) reject(signal.reason);
    this.waiting = this.waiting.filter((ticket) => !affected(ticket));
    for (const { line, tickets } of this.helpers) {
      // They stay in the list, since the helper still answers each.
      for (const { serial, reject } of tickets.filter(affected)) {
        line.send({ cancel: serial }, []);
        reject(signal.reason);
      }
    }
  }

  close(): void {
    for (const helper of this.helpers) this.dismiss(helper);
  }

  private receive(helper: Helper, report: Report): void {
    // If the task itself is at fault, it will fail here too, and with its own error.
    if ('failure' in report) return this.dismiss(helper);
    if ('ready' in report) helper.ready = true;
    else if ('cancelled' in report) helper.tickets.shift();
    else {
      report.spent.forEach(giveBack);
      helper.tickets.shift()?.resolve(report);
    }
    void this.work();
  }

  private dismiss(helper: Helper): void {
    helper.line.end();
    this.helpers = this.helpers.filter((other) => other !== helper);
    this.waiting.unshift(...helper.tickets.splice(0).filter(({ signal }) => !signal?.aborted));
    void this.work();
  }

  /** Evenly, and leaving this thread a task unless it has one. */
  private handOut(): void {
    for (let depth = 0; depth < DEPTH; depth++) {
      for (const helper of this.helpers) {
        const free = helper.ready && helper.tickets.length === depth;
        const ticket =
          free && this.waiting.length > Number(!this.busy) ? this.waiting.shift() : undefined;
        if (ticket) this.assign(helper, ticket);
      }
    }
  }

  private assign(helper: Helper, ticket: Ticket): void {
    const { serial, task, shared } = ticket;
    try {
      const input = ticket.input();
      const fresh = shared === helper.shared ? undefined : shared;
      helper.line.send({ serial, task: task.id, input, shared: fresh }, movableBuffers(input));
      helper.shared = shared ?? helper.shared;
      helper.tickets.push(ticket);
    } catch (error) {
      ticket.reject(error);
    }
  }

  private working = false;

  private async work(): Promise<void> {
    if (this.working) return this.busy ? this.handOut() : undefined;
    this.working = true;
    while (this.waiting.length > 0) {
      await this.pause();
      this.handOut();
      const ticket = this.waiting.shift();
      if (!ticket) break;
      this.busy = true;
      await performHere(ticket).then(ticket.resolve, ticket.reject);
      this.busy = false;
    }
    this.working = false;
  }
}
