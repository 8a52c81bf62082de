/** Asks the worker a question for as long as a component wants the answer. */
import { useEffect, useState } from 'react';
import { messageOf } from '../../data/refusal';
import type { Progress } from '../../jobs/checkpoint';
import { isCancellation } from '../../workers/client';
import type { AnalysisCalls, Input, Output } from '../../workers/protocol';
import { callOptions, client } from './jobs';
import { useStore } from './store';

/** It has none of these while it waits its turn. */
export interface Answer<Result> {
  output?: Result;
  error?: string;
  progress?: Progress;
}

/** How long an arrow key must rest before work begins. */
const SETTLE_MS = 120;

/** Without `input`, nothing is asked. */
export function useAnswer<Name extends keyof AnalysisCalls>(
  call: Name,
  input: Input<Name> | undefined,
): Answer<Output<Name>> {
  // Other data or weights bring another answer, though the question may be the same.
  const source = useStore((state) => state.source);
  const weights = useStore((state) => state.estimator?.weights);
  const question = source?.hasData ? JSON.stringify(input) : undefined;
  const [answer, setAnswer] = useState<Answer<Output<Name>> & { to: unknown[] }>();

  useEffect(() => {
    if (question === undefined) return undefined;
    const [controller, to] = [new AbortController(), [question, source, weights]];
    const onProgress = (progress: Progress): void =>
      void (controller.signal.aborted || setAnswer({ to, progress }));
    const timer = setTimeout(() => {
      client
        ?.call(call, JSON.parse(question) as Input<Name>, {
          ...callOptions(),
          signal: controller.signal,
          onProgress,
        })
        .then(
          (output) => setAnswer({ to, output }),
          (error: unknown) => isCancellation(error) || setAnswer({ to, error: messageOf(error) }),
        );
    }, SETTLE_MS);
    return (): void => {
      clearTimeout(timer);
      controller.abort();
    };
  }, [call, question, source, weights]);

  return answer && [question, source, weights].every((part, k) => part === answer.to[k])
    ? answer
    : {};
}
