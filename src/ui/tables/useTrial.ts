/** Reads the files under the options being tried, in a worker that is ended as soon as they change. */
import { useEffect, useState } from 'react';
import { Question } from '../../data/dataset';
import type { DataOptions } from '../../data/options';
import { messageOf } from '../../data/refusal';
import type { TableGuess } from '../../data/tables/options';
import { isCancellation, WorkerClient } from '../../workers/client';
import type { Opened } from '../../workers/protocol';

export interface Trial {
  /** Those that it was made with. */
  options?: DataOptions;
  /** The last that was seen, since not every failure has one. */
  table: TableGuess | undefined;
  opened?: Opened;
  message?: string;
  /** Whether a crop, which is asked for next, would overcome the failure. */
  tooLarge?: boolean;
}

/** Long enough to type the next letter. */
const PAUSE_MS = 200;

export function useTrial(files: File[], options: DataOptions, first: Trial): Trial {
  const [trial, setTrial] = useState(first);
  const settled = trial.options === options;
  useEffect(() => {
    if (settled) return;
    const worker = new WorkerClient();
    const fail = (error: unknown): void => {
      if (isCancellation(error)) return;
      const about = error instanceof Question ? error.about : undefined;
      setTrial(({ table }) => ({
        options,
        table: (about?.topic === 'table' && about.table) || table,
        message: messageOf(error),
        tooLarge: about !== undefined && about.topic !== 'table',
      }));
    };
    const timer = setTimeout(() => {
      worker
        .call('open', { files, options })
        .then((opened) => setTrial({ options, table: opened.table, opened }), fail);
    }, PAUSE_MS);
    return (): void => {
      clearTimeout(timer);
      worker.close();
    };
  }, [files, options, settled]);
  return trial;
}
