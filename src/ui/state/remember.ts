/** Starts and stops keeping the analysis. The code that stores it loads once there is one. */
import { cancel, replaceClient } from './jobs';
import { forgetLink } from './sources';
import { useStore } from './store';
import { forgetVisit, reportStorage } from './visit';

export function watchForChanges(): void {
  const stop = useStore.subscribe(({ source }) => {
    if (!source) return;
    stop();
    import('./storage').then(({ keepSaving }) => keepSaving(), reportStorage);
  });
}

/** Back to the first screen, leaving nothing in the browser. */
export async function closeAndForget(): Promise<void> {
  cancel();
  replaceClient(undefined);
  forgetLink();
  const { backendChoice, update } = useStore.getState();
  useStore.setState({ ...useStore.getInitialState(), backendChoice, update }, true);
  try {
    forgetVisit();
    await (await import('./storage')).clearStored();
  } catch {
    // Nothing was kept in a store that is blocked.
  }
}
