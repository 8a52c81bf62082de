/** HDF5's compressions: the plug-ins that some need, and a watch on what their chunks unpack to. */
import { Unzlib } from 'fflate';
import type { Dataset } from 'h5wasm';
import { product } from '../cf/container';
import { Refusal } from '../refusal';
import { sourceOfBytes } from '../source';
import { decoded, MAX_RATIO } from './archives/inflate';
import { bloscSize } from './codecs';
import { oversizedChunk, requireSmallChunk } from './limits';
import { declaredSize, isZstd } from './zstd';

/** Deflate, shuffle, Fletcher-32, szip, n-bit and scale-offset. */
const LAST_BUILT_IN = 6;
const [DEFLATE, BLOSC, ZSTD] = [1, 32001, 32015];

/** By the filter's number. They are modules, so that every host and bundler finds them. */
const PLUGINS: Partial<Record<number, () => Promise<{ default: string }>>> = {
  307: () => import('h5wasm-plugins/plugins/libH5Zbz2.so?inline'),
  32000: () => import('h5wasm-plugins/plugins/libH5Zlzf.so?inline'),
  [BLOSC]: () => import('h5wasm-plugins/plugins/libH5Zblosc.so?inline'),
  [ZSTD]: () => import('h5wasm-plugins/plugins/libH5Zzstd.so?inline'),
};

type Library = Awaited<typeof import('h5wasm').ready>;

const installed = new Set<number>();

export async function installPlugins(library: Library, filters: { id: number }[]): Promise<void> {
  for (const id of new Set(filters.map((filter) => filter.id))) {
    const plugin = installed.has(id) ? undefined : await PLUGINS[id]?.();
    if (!plugin) continue;
    const [folder] = library.get_plugin_search_paths();
    const code = atob(plugin.default.slice(plugin.default.indexOf(',') + 1));
    const files = library.FS as unknown as { mkdirTree: (path: string) => void };
    files.mkdirTree(folder);
    library.FS.writeFile(
      `${folder}/lib${id}.so`,
      Uint8Array.from(code, (byte) => byte.charCodeAt(0)),
    );
    installed.add(id);
  }
}

const FIRST_CHUNKS = 4;

/** Whether it is zlib's, and gives more than `most`. */
function inflatesBeyond(bytes: Uint8Array, most: number): boolean {
  let size = 0;
  try {
    for (const { length } of decoded(sourceOfBytes('', bytes), (emit) => new Unzlib(emit)))
      if ((size += length) > most) return true;
  } catch {
    // What is not a whole chunk is left to the library.
  }
  return false;
}

/** Deflated measurements look random, whereas a long run of one value deflates to a pattern. */
function isRepetitive(bytes: Uint8Array): boolean {
  const sample = bytes.subarray(bytes.length >> 1).subarray(0, 128);
  return new Set(sample).size < sample.length / 3;
}

/**
 * A check for whatever the library reads from the file for `dataset`, since it would unpack a chunk
 * to any size. Inflating twice is slow, so deflate's are checked at first and then where suspect.
 */
export function chunkCheck({ filters, metadata }: Dataset): (bytes: Uint8Array) => void {
  const unknown = filters.find(({ id }) => id > LAST_BUILT_IN && !PLUGINS[id]);
  if (unknown)
    throw new Refusal(
      `it is compressed with ${unknown.name || `HDF5 filter ${unknown.id}`}, so convert it first with "nccopy -F none"`,
    );
  const size = product(metadata.chunks ?? []) * metadata.size;
  requireSmallChunk(size);
  // Other filters may add a checksum or a small header.
  const most = size + 64;
  const has = (wanted: number): boolean => filters.some(({ id }) => id === wanted);
  let seen = 0;
  return (bytes) => {
    if (has(ZSTD) && isZstd(bytes) && zstdSize(bytes) > most) throw oversizedChunk();
    if (has(BLOSC) && (bloscSize(bytes) ?? 0) > most) throw oversizedChunk();
    if (!has(DEFLATE) || bytes[0] !== 0x78) return;
    const isSuspect =
      (seen++ < FIRST_CHUNKS && size < 2 ** 20) ||
      (MAX_RATIO * bytes.length > 8 * most && isRepetitive(bytes));
    if (isSuspect && inflatesBeyond(bytes, most)) throw oversizedChunk();
  };
}

function zstdSize(bytes: Uint8Array): number {
  try {
    return declaredSize(bytes);
  } catch {
    return 0;
  }
}
