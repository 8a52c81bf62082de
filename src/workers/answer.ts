/** A worker's side of the protocol, apart from its host and its handlers. */
import { Question } from '../data/dataset';
import { sentenceFor } from '../data/refusal';
import { checkpointFor, type Progress } from '../jobs/checkpoint';
import type { CallContext, Handlers } from './handlers';
import type { Call, CallName, Reply, Request } from './protocol';

export interface Routes {
  /** Loads the code for a call when it is first needed. */
  handlersFor: (name: CallName) => Promise<Partial<Handlers<CallName>>>;
  /** The sliders must not wait for a map. Every other call waits its turn. */
  isImmediate: (name: CallName) => boolean;
}

const REPORT_MS = 50;

/** Returns what to call with each message. */
export function answerer(
  { handlersFor, isImmediate }: Routes,
  reply: (message: Reply) => void,
): (request: Request) => void {
  /** The calls that have not been answered. */
  const open = new Map<number, AbortController>();
  let queue = Promise.resolve();

  function contextFor({ id, backend, estimator }: Call, signal: AbortSignal): CallContext {
    const send = (progress: Progress): void => reply({ id, kind: 'progress', progress });
    let last = -Infinity;
    return {
      signal,
      backend,
      estimator,
      checkpoint: checkpointFor(signal, send),
      report(progress): void {
        if (performance.now() - last < REPORT_MS) return;
        last = performance.now();
        send(progress);
      },
      onPiece: (piece) => reply({ id, kind: 'piece', piece }),
      onBackend: (status) => reply({ id, kind: 'backend', status }),
    };
  }

  async function answer<Name extends CallName>(
    call: Call<Name>,
    signal: AbortSignal,
  ): Promise<void> {
    const { id, name, input } = call;
    try {
      signal.throwIfAborted();
      const handler = ((await handlersFor(name)) as Handlers<CallName>)[name];
      reply({ id, kind: 'done', output: await handler(input, contextFor(call, signal)) });
    } catch (error) {
      const about = error instanceof Question ? error.about : undefined;
      // The page has stopped waiting for a call that it cancelled.
      if (!signal.aborted) reply({ id, kind: 'failed', message: sentenceFor(error), about });
    } finally {
      open.delete(id);
    }
  }

  return (request) => {
    if (request.kind === 'cancel') return open.get(request.id)?.abort();
    const controller = new AbortController();
    open.set(request.id, controller);
    if (isImmediate(request.name)) void answer(request, controller.signal);
    else queue = queue.then(() => answer(request, controller.signal));
  };
}
