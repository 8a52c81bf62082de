/** The last analysis in IndexedDB: its results as an analysis file, and its data if they are small. */
import { clear, createStore, del, get, set, type UseStore } from 'idb-keyval';
import type { Description } from '../../sharing/description';
import { readLink, writeLink } from '../../sharing/link';
import type { Saved } from '../../sharing/saved';
import { isRemoteFile } from '../../workers/remote-file';
import { describe, descriptionNow, savedNow } from './describe';
import { fileClient } from './jobs';
import { type State, useStore } from './store';
import { keepVisit, reportStorage } from './visit';

const VERSION = 1;

/** Larger data are asked for again, since a copy would take long and crowd the disk. */
const MAX_STORED_BYTES = 300e6;

interface StoredData {
  version: number;
  /** The files' hashes. */
  of: string;
  files: File[];
}

let database: UseStore | undefined;
const store = (): UseStore => (database ??= createStore('tailmap', 'last'));

/** What decides the results. */
const substanceOf = ({
  data,
  options,
  settings,
  weights,
  bootstrap,
  comparison,
  opinions,
  view,
}: Description): string =>
  JSON.stringify([
    data,
    options,
    settings,
    weights,
    bootstrap,
    comparison,
    opinions && [opinions, view.selection],
  ]);

const hashesOf = ({ data }: Description): string =>
  'files' in data ? data.files.map(({ sha256 }) => sha256).join() : '';

/** What is stored may be another tab's, or missing, or unreadable; the link alone is then enough to go on. */
export async function loadVisit(link: string): Promise<Saved & { files?: File[] }> {
  const description = readLink(link);
  const attempt = <Result>(read: () => Promise<Result>): Promise<Result | undefined> =>
    Promise.resolve()
      .then(read)
      .catch(() => undefined);
  const saved = await attempt(async () => {
    const blob = await get<Blob>('analysis', store());
    return blob && fileClient().call('readAnalysis', new File([blob], 'The stored analysis'));
  });
  const data = await attempt(() => get<StoredData>('data', store()));
  return {
    description,
    results:
      saved && substanceOf(saved.description) === substanceOf(description)
        ? saved.results
        : undefined,
    estimator: saved?.description.weights === description.weights ? saved?.estimator : undefined,
    files: data?.version === VERSION && data.of === hashesOf(description) ? data.files : undefined,
  };
}

let storedHashes: string | undefined;

async function storeContent(): Promise<void> {
  const description = await describe();
  const files = useStore.getState().source?.files ?? [];
  const of = hashesOf(description);
  if (of !== storedHashes && files.length > 0 && description.data.kind !== 'example') {
    const small = files.reduce((sum, { size }) => sum + size, 0) <= MAX_STORED_BYTES;
    await (small && !files.some(isRemoteFile)
      ? set('data', { version: VERSION, of, files } satisfies StoredData, store())
      : del('data', store()));
    storedHashes = of;
  }
  await set(
    'analysis',
    await fileClient().call('saveAnalysis', { saved: await savedNow(), files: [] }),
    store(),
  );
}

function storeLink(): void {
  const [description, name] = [descriptionNow(), useStore.getState().source?.name];
  if (description && name !== undefined) keepVisit({ name, link: writeLink(description) });
}

let writing: Promise<void> = Promise.resolve();

export function clearStored(): Promise<void> {
  storedHashes = undefined;
  return writing.then(() => clear(store()));
}

/** Dragging the map changes the link many times a second. */
const LINK_MS = 200;

export function keepSaving(): void {
  let timer: ReturnType<typeof setTimeout> | undefined;
  let [changed, queued] = [false, false];
  const onChange = (state: State, before?: State): void => {
    clearTimeout(timer);
    timer = setTimeout(storeLink, LINK_MS);
    changed ||= (['source', 'analysis', 'second', 'opinions'] as const).some(
      (key) => state[key] !== before?.[key],
    );
    // Hashing and copying the data would slow the map that is under way.
    if (!changed || queued || state.progress) return;
    [changed, queued] = [false, true];
    writing = writing.then(async () => {
      queued = false;
      // Closing the analysis meanwhile is no failure.
      await storeContent().catch(
        (error: unknown) => useStore.getState().source && reportStorage(error),
      );
    });
  };
  // A warning about the storage must not set off another attempt.
  useStore.subscribe((state, before) => {
    const onlyWarnings = state.warnings !== before.warnings && state.source === before.source;
    if (!onlyWarnings) onChange(state, before);
  });
  addEventListener('pagehide', storeLink);
  onChange(useStore.getState());
}
