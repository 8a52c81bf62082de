/** A helper's side of the pool. */
import { messageOf } from '../data/refusal';
import { pauseFor } from '../jobs/checkpoint';
import { perform } from '../jobs/executor';
import { type Assignment, buffersIn, type Order, type Report, spentBuffers } from './pool';
import { taskNamed } from './tasks';

/** Returns what to call with each message. */
export function assist(
  send: (report: Report, transfer: ArrayBuffer[]) => void,
): (order: Order) => void {
  let shared: unknown;
  let queue = Promise.resolve();
  /** The assignments that have not been answered, by serial number. */
  const open = new Map<number, AbortController>();
  send({ ready: true }, []);

  async function answer(assignment: Assignment, signal: AbortSignal): Promise<void> {
    const { serial, task, input } = assignment;
    shared = assignment.shared ?? shared;
    try {
      signal.throwIfAborted();
      const done = await perform(await taskNamed(task), input, shared, pauseFor(signal));
      const [made, spent] = [buffersIn(done), spentBuffers(input, done)];
      send({ ...done, spent }, [...made, ...spent]);
    } catch (error) {
      send(signal.aborted ? { cancelled: true } : { failure: messageOf(error) }, []);
    } finally {
      open.delete(serial);
    }
  }
  return (order) => {
    if ('cancel' in order) return open.get(order.cancel)?.abort();
    const controller = new AbortController();
    open.set(order.serial, controller);
    queue = queue.then(() => answer(order, controller.signal));
  };
}
