/** Gets ready for the first map while the user is still choosing a file. */
import { prepareWorker } from './state/jobs';

/** Long enough for the first screen to be drawn. */
const DELAY_MS = 300;

/** Whatever fails here is tried again when it is needed. */
export function warmUp(): void {
  setTimeout(() => {
    prepareWorker();
    import('./Workspace').catch(() => undefined);
    import('./map/decks').then(({ prepareCanvas }) => prepareCanvas()).catch(() => undefined);
  }, DELAY_MS);
}
