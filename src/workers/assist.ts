/** A helper's side of the pool. */
import { messageOf } from '../data/refusal';
import { runOnBackend } from '../estimator/backend';
import { perform } from '../jobs/executor';
import type { Networks } from '../neural/loading';
import { type Assignment, buffersIn, movableBuffers, type Report } from './pool';

/** Returns what to call with each message. */
export function assist(
  send: (report: Report, transfer: ArrayBuffer[]) => void,
): (assignment: Assignment) => void {
  let networks: Networks | undefined;
  const fail = (error: unknown): void => send({ failure: messageOf(error) }, []);
  let queue = Promise.resolve();
  send({ ready: true }, []);

  async function answer({ name, input, backend, networks: fresh }: Assignment): Promise<void> {
    networks = fresh ?? networks;
    const done = await runOnBackend(
      backend,
      () => undefined,
      () => perform(name, input, networks),
    );
    const spent = movableBuffers(input);
    send({ ...done, spent }, [...buffersIn(done), ...spent]);
  }
  return (assignment) => void (queue = queue.then(() => answer(assignment)).catch(fail));
}
