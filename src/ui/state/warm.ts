/** Gets ready for the first map while the user is still choosing a file. */
import { WorkerClient } from '../../workers/client';

let spare: WorkerClient | undefined;

/** A worker without data, which may have loaded its code already. */
export function freshWorker(): WorkerClient {
  const own = spare?.alive ? spare : new WorkerClient();
  spare = undefined;
  return own;
}

/** After the first screen has been drawn. Whatever fails here is tried again when it is needed. */
export function warmUp(): void {
  setTimeout(() => {
    spare = new WorkerClient();
    spare.call('prepare', undefined).catch(() => spare?.close());
    import('../Workspace').catch(() => undefined);
    import('../map/decks').then(({ prepareCanvas }) => prepareCanvas()).catch(() => undefined);
  }, 300);
}
