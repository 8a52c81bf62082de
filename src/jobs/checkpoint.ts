/** How long work reports progress and lets itself be cancelled. */

export interface Progress {
  phase: string;
  done: number;
  total: number;
  /** While a network trains. */
  loss?: number;
}

/** Awaited between pieces of work. It cancels the work by throwing. */
export type Checkpoint = (progress: Progress) => Promise<void>;

export const unwatched: Checkpoint = () => Promise.resolve();
