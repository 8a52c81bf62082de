/** How long work reports progress and lets itself be cancelled. */

export interface Progress {
  phase: string;
  done: number;
  /** 0 where it is not known. */
  total: number;
  /** While a network trains. */
  loss?: number;
}

/** Awaited between pieces of work, several times a second. It cancels the work by throwing. */
export type Checkpoint = (progress: Progress) => Promise<void>;

/** A checkpoint for inner loops, which have no progress of their own to tell. */
export type Pause = () => Promise<void>;

export const unwatched = (): Promise<void> => Promise.resolve();

export const pauseIn =
  (checkpoint: Checkpoint, phase: string, done: number = 0, total: number = 0): Pause =>
  () =>
    checkpoint({ phase, done, total });

/** Lets waiting messages in. Unlike a timer, this is not slowed in a hidden tab. */
export function nextTask(): Promise<unknown> {
  const { port1, port2 } = new MessageChannel();
  port2.postMessage(null);
  return new Promise((resolve) => (port1.onmessage = resolve)).finally(() => port1.close());
}

const BREATH_MS = 50;

/** Now and then it calls `report` and frees the thread, without which `signal` could never be aborted. */
export function checkpointFor(
  signal?: AbortSignal,
  report?: (progress: Progress) => void,
): Checkpoint {
  let last = -Infinity;
  return async (progress) => {
    if (performance.now() - last >= BREATH_MS) {
      last = performance.now();
      report?.(progress);
      await nextTask();
    }
    signal?.throwIfAborted();
  };
}

export const pauseFor = (signal?: AbortSignal): Pause => pauseIn(checkpointFor(signal), '');
