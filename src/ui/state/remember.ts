/**
 * Keeps the analysis for a reload. Its link goes into the tab's storage, so that each tab comes back
 * as it was, and into the browser's for the next visit. storage.ts keeps the results and the data.
 */
import { cancel, replaceClient } from './jobs';
import { forgetLink } from './sources';
import { useStore, warn } from './store';

const KEY = 'tailmap.visit';
const VERSION = 1;

export interface Visit {
  name: string;
  link: string;
}

export function reportStorage(error: unknown): void {
  const full = error instanceof DOMException && error.name === 'QuotaExceededError';
  warn(
    `This browser’s storage is ${full ? 'full' : 'blocked'}, so a reload may lose this analysis. Save it under Export to keep it.`,
  );
}

export function lastVisit(scope: 'tab' | 'browser'): Visit | undefined {
  try {
    const text = (scope === 'tab' ? sessionStorage : localStorage).getItem(KEY);
    const { version, name, link } = JSON.parse(text ?? '{}') as Record<string, unknown>;
    return version === VERSION && typeof name === 'string' && typeof link === 'string'
      ? { name, link }
      : undefined;
  } catch {
    // A blocked store is reported when there is something to keep.
    return undefined;
  }
}

export function keepVisit(visit: Visit): void {
  try {
    for (const storage of [sessionStorage, localStorage])
      storage.setItem(KEY, JSON.stringify({ version: VERSION, ...visit }));
  } catch (error) {
    reportStorage(error);
  }
}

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
    for (const storage of [sessionStorage, localStorage]) storage.removeItem(KEY);
    await (await import('./storage')).clearStored();
  } catch {
    // Nothing was kept in a store that is blocked.
  }
}
