/** Zarr stores on a server, which are read a chunk at a time, without a referrer or others' cookies. */
import { Refusal } from './refusal';
import { bytesWithin } from './source';

export const MAX_METADATA_BYTES = 100e6;
/** Of version 2 and of version 3. */
const METADATA_KEYS = ['.zmetadata', 'zarr.json'];
const TRIES = 3;

/** The address's query, which may hold a token, goes with every key. */
export function addressOf(store: string, key: string): URL {
  const url = new URL(store);
  url.pathname = `${url.pathname.replace(/\/+$/, '')}/${key.split('/').map(encodeURIComponent).join('/')}`;
  return url;
}

/** Undefined where the store has no such key. One of thousands of requests may well fail once. */
export async function request(url: URL, init: RequestInit): Promise<Response | undefined> {
  for (let left = TRIES - 1; ; left--) {
    const response = await fetch(url, { ...init, referrerPolicy: 'no-referrer' }).catch(
      () => undefined,
    );
    init.signal?.throwIfAborted();
    if (response?.ok) return response;
    await response?.body?.cancel();
    if (response?.status === 404) return undefined;
    if (left === 0 || (response && response.status < 500 && response.status !== 429)) {
      throw new Refusal(
        `${url.host} ${response ? `answered with error ${response.status}` : 'did not answer, or does not allow other sites to read its answer (CORS),'} for ${url.pathname}`,
      );
    }
    await new Promise((resolve) => setTimeout(resolve, 600 / left));
  }
}

export interface RemoteStore {
  address: string;
  metadata: Uint8Array;
}

/** Servers answer for what they lack in many ways, so only the content counts. */
async function zarrDocument(url: URL, signal?: AbortSignal): Promise<Uint8Array | undefined> {
  try {
    const response = await fetch(url, { signal, referrerPolicy: 'no-referrer' });
    const bytes = await bytesWithin(response.body, response.ok ? MAX_METADATA_BYTES : 0);
    return /^\s*\{[^]*"zarr_format"/.test(new TextDecoder().decode(bytes)) ? bytes : undefined;
  } catch {
    signal?.throwIfAborted();
    return undefined;
  }
}

async function storeAt(url: URL, signal?: AbortSignal): Promise<RemoteStore | undefined> {
  const root = new URL(url);
  root.pathname = root.pathname.replace(/\/(\.zmetadata|\.zgroup|zarr\.json)?$/, '');
  // The last only shows that it is a store, so that the reader can say what it lacks.
  for (const key of [...METADATA_KEYS, '.zgroup']) {
    const metadata = await zarrDocument(addressOf(root.href, key), signal);
    if (metadata) return { address: root.href, metadata };
  }
  return undefined;
}

/** The store at `url`, or else the file that `download` gets. Its name only says which to try first. */
export async function storeOrFile<File extends Blob>(
  url: URL,
  download: () => Promise<File>,
  signal?: AbortSignal,
): Promise<RemoteStore | File> {
  if (/(\.zarr|\/|\.zmetadata|\.zgroup|zarr\.json)$/i.test(url.pathname))
    return (await storeAt(url, signal)) ?? download();
  let file: File;
  try {
    file = await download();
  } catch (error) {
    const store = await storeAt(url, signal);
    if (store) return store;
    throw error;
  }
  // For a folder, a server gives a list of its files, or nothing.
  const isListing = /^\s*(<|$)/.test(await file.slice(0, 100).text());
  return (isListing ? await storeAt(url, signal) : undefined) ?? file;
}
