/** A `Worker` in this thread: the real protocol, behind real copying, over handlers that a test supplies. */
import { answerer } from '../workers/answer';
import type { Handlers } from '../workers/handlers';
import type { CallName, Reply, Request } from '../workers/protocol';

export interface FakeWorker {
  ended: boolean;
  onmessage?: (event: { data: Reply }) => void;
  onerror?: () => void;
}

/** Each one that is started is added to `started`. */
export const fakeWorkerClass = (
  handlers: Partial<Handlers<CallName>>,
  started: FakeWorker[] = [],
): new () => FakeWorker =>
  class implements FakeWorker {
    ended = false;
    onmessage?: FakeWorker['onmessage'];
    private readonly receive = answerer(
      { handlersFor: () => Promise.resolve(handlers), isImmediate: (name) => name === 'field' },
      (reply) => this.later(reply, (data) => this.onmessage?.({ data })),
    );

    constructor() {
      started.push(this);
    }

    private later<Message>(message: Message, deliver: (copy: Message) => void): void {
      const copy = structuredClone(message);
      setImmediate(() => this.ended || deliver(copy));
    }

    postMessage(request: Request): void {
      this.later(request, this.receive);
    }

    terminate(): void {
      this.ended = true;
    }
  };
