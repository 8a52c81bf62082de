/** Where a Zarr store's documents and chunks come from: a folder, an archive or a server. */
import { Refusal } from '../refusal';
import { addressOf, MAX_METADATA_BYTES, request } from '../remote';
import { type ByteSource, bytesWithin, type Folder, sourceOfBytes, textOf } from '../source';
import {
  MAX_FOLDER_DEPTH,
  MAX_UNPACKED_BYTES,
  oversizedChunk,
  requireFewMembers,
  TOO_LARGE,
} from './limits';

export type Json = Partial<Record<string, unknown>>;
export type Range = { offset: number; length: number } | { suffixLength: number };

export interface Store {
  /** The metadata, by key. */
  documents: Map<string, Json>;
  /** Refuses a chunk that is stored in more than `most` bytes. */
  get: (key: string, most: number) => Promise<Uint8Array | undefined>;
  getRange: (key: string, range: Range) => Promise<Uint8Array | undefined>;
}

export const asJson = (value: unknown): Json =>
  typeof value === 'object' && value !== null ? value : {};

export const damagedMetadata = (): Refusal => new Refusal('its Zarr metadata are damaged');

function parsed(source: ByteSource): Json {
  if (source.size > MAX_METADATA_BYTES) throw damagedMetadata();
  // Python writes bare NaN and Infinity, which are not JSON.
  const quoted = textOf(source).replace(/"(?:[^"\\]|\\.)*"?|NaN|-?Infinity/g, (token) =>
    token[0] === '"' ? token : `"${token}"`,
  );
  try {
    return asJson(JSON.parse(quoted));
  } catch {
    throw damagedMetadata();
  }
}

/** Undefined if `root` does not list the store's arrays. */
function consolidated(root: Json): Map<string, Json> | undefined {
  if (root.node_type === 'array') return new Map([['zarr.json', root]]);
  const documents = new Map<string, Json>();
  const addNodes = (node: Json, path: string): void => {
    documents.set(`${path}zarr.json`, node);
    for (const [name, inner] of Object.entries(asJson(asJson(node.consolidated_metadata).metadata)))
      addNodes(asJson(inner), `${path}${name}/`);
  };
  if (root.consolidated_metadata) addNodes(root, '');
  for (const [key, document] of Object.entries(asJson(root.metadata)))
    documents.set(key, asJson(document));
  return documents.size > 0 ? documents : undefined;
}

/** An array's folder is never listed, since it may hold millions of chunks. */
function documentsIn(folder: Folder): Map<string, Json> {
  const documents = new Map<string, Json>();
  let visited = 0;
  const visit = (path: string, depth: number): void => {
    requireFewMembers(++visited);
    for (const name of ['.zarray', '.zattrs', 'zarr.json']) {
      const file = folder.file(path + name);
      if (file) documents.set(path + name, parsed(file));
    }
    const isArray =
      documents.has(`${path}.zarray`) || documents.get(`${path}zarr.json`)?.node_type === 'array';
    if (isArray || depth > MAX_FOLDER_DEPTH) return;
    for (const name of folder.list(path)) if (name.endsWith('/')) visit(path + name, depth + 1);
  };
  visit('', 0);
  const listing = documents.size === 0 ? folder.file('.zmetadata') : undefined;
  return (listing && consolidated(parsed(listing))) ?? documents;
}

function rangeOf(shard: ByteSource, range: Range): Uint8Array {
  const { offset, length } =
    'offset' in range
      ? range
      : { offset: shard.size - range.suffixLength, length: range.suffixLength };
  if (offset < 0 || offset + length > shard.size)
    throw new Refusal('a shard of its chunks is damaged or cut short');
  return shard.read(offset, length);
}

/** Shards that could only be had whole, and are wanted again for each chunk in them. */
class Shards {
  private readonly held = new Map<string, ByteSource>();
  private bytes = 0;

  get(key: string): ByteSource | undefined {
    return this.held.get(key);
  }

  keep(key: string, shard: ByteSource): ByteSource {
    for (const [oldest, { size }] of this.held) {
      if (this.bytes + shard.size <= MAX_UNPACKED_BYTES / 2) break;
      this.held.delete(oldest);
      this.bytes -= size;
    }
    this.held.set(key, shard);
    this.bytes += shard.size;
    return shard;
  }
}

export function localStore(folder: Folder): Store {
  const shards = new Shards();
  return {
    documents: documentsIn(folder),
    get(key, most): Promise<Uint8Array | undefined> {
      const file = folder.file(key);
      if (file && file.size > most) throw oversizedChunk();
      return Promise.resolve(file?.read(0, file.size));
    },
    getRange(key, range): Promise<Uint8Array | undefined> {
      const shard = shards.get(key) ?? folder.file(key);
      if (shard?.packed && !shards.get(key)) shards.keep(key, shard);
      return Promise.resolve(shard && rangeOf(shard, range));
    },
  };
}

export function remoteStore(source: ByteSource): Store {
  const { address = '', signal } = source.remote ?? {};
  const documents = consolidated(parsed(source));
  if (!documents)
    throw new Refusal(
      'it is a Zarr store without consolidated metadata, so its arrays cannot be listed by address; download its folder, or have its owner run zarr.consolidate_metadata',
    );
  const ask = (key: string, init: RequestInit = {}): Promise<Response | undefined> =>
    request(addressOf(address, key), { ...init, signal });
  async function bodyOf(response: Response, most: number, excess: Refusal): Promise<Uint8Array> {
    const bytes = await bytesWithin(response.body, most).catch((cause: unknown) => {
      throw new Refusal('the download of a chunk broke off, so try again', { cause });
    });
    if (!bytes) throw excess;
    return bytes;
  }
  const shards = new Shards();
  return {
    documents,
    async get(key, most): Promise<Uint8Array | undefined> {
      const response = await ask(key);
      return response && bodyOf(response, most, oversizedChunk());
    },
    async getRange(key, range): Promise<Uint8Array | undefined> {
      const held = shards.get(key);
      if (held) return rangeOf(held, range);
      const length = 'offset' in range ? range.length : range.suffixLength;
      let first = 'offset' in range ? range.offset : NaN;
      if (!('offset' in range)) {
        // A browser may ask for a range from the end only with a permission that few servers give.
        const head = await ask(key, { method: 'HEAD' });
        if (!head) return undefined;
        first = Number(head.headers.get('content-length')) - length;
      }
      const wanted = first >= 0 ? `${first}-${first + length - 1}` : `-${length}`;
      const response = await ask(key, { headers: { Range: `bytes=${wanted}` } });
      if (!response) return undefined;
      if (response.status === 206) return bodyOf(response, length, oversizedChunk());
      // Simple servers ignore the range.
      const whole = await bodyOf(response, MAX_UNPACKED_BYTES, new Refusal(TOO_LARGE));
      return rangeOf(shards.get(key) ?? shards.keep(key, sourceOfBytes(key, whole)), range);
    },
  };
}
