/** Asks the worker about the selected window, and shows the answer when it comes. */
import { type ReactElement, type ReactNode, useEffect, useState } from 'react';
import { messageOf } from '../../data/refusal';
import { isCancellation } from '../../workers/client';
import type { Input, AnalysisCalls, Output } from '../../workers/protocol';
import { withoutFlags } from '../format';
import { callOptions, client } from '../state/jobs';
import { useStore } from '../state/store';

interface Props<Name extends keyof AnalysisCalls> {
  call: Name;
  input: Input<Name>;
  children: (output: Output<Name>) => ReactNode;
}

/** How long an arrow key must rest before work begins. */
const SETTLE_MS = 120;

export function Awaited<Name extends keyof AnalysisCalls>({
  call,
  input,
  children,
}: Props<Name>): ReactElement {
  const analysis = useStore((state) => state.analysis);
  const hasData = useStore((state) => state.source?.hasData);
  const question = JSON.stringify(input);
  const [answer, setAnswer] = useState<{ to: string; output?: Output<Name>; error?: string }>();

  useEffect(() => {
    const controller = new AbortController();
    const timer = setTimeout(() => {
      client
        ?.call(call, JSON.parse(question) as Input<Name>, {
          ...callOptions(),
          signal: controller.signal,
        })
        .then(
          (output) => setAnswer({ to: question, output }),
          (error: unknown) =>
            isCancellation(error) || setAnswer({ to: question, error: messageOf(error) }),
        );
    }, SETTLE_MS);
    return (): void => {
      clearTimeout(timer);
      controller.abort();
    };
    // Other data or weights bring a new analysis, though the question may be the same.
  }, [call, question, analysis, hasData]);

  if (!hasData)
    return <p className="hint">This needs the data, which were not saved with the results.</p>;
  if (answer?.to !== question)
    return (
      <p className="hint working" role="status">
        Working…
      </p>
    );
  if (answer.output === undefined)
    return (
      <p className="warning" role="alert">
        {withoutFlags(answer.error ?? '')}
      </p>
    );
  return <>{children(answer.output)}</>;
}
