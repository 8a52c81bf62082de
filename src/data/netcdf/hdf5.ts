/** NetCDF-4, which is HDF5 with dimension scales, through h5wasm. */
import { Dataset, File, Group, ready } from 'h5wasm';
import { Refusal } from '../refusal';
import type { ByteSource } from '../source';
import type { Attributes, Container, NumberArray, Variable } from './container';

/** The part of Emscripten's file system that `mount` needs; its published types omit it. */
interface FileSystem {
  createFile: (
    parent: string,
    name: string,
    properties: object,
    read: boolean,
    write: boolean,
  ) => FileNode;
  unlink: (path: string) => void;
}

interface FileNode {
  usedBytes: number;
  stream_ops: object;
}

let mounted = 0;

/** Shows `source` to the library as a file that is read on demand, the same way in every host. */
function mount(files: FileSystem, source: ByteSource): string {
  const name = `source-${mounted++}`;
  const node = files.createFile('/', name, {}, true, false);
  node.usedBytes = source.size;
  node.stream_ops = {
    ...node.stream_ops,
    read(_: unknown, heap: Int8Array, at: number, length: number, position: number): number {
      const bytes = source.read(position, length);
      heap.set(bytes, at);
      return bytes.length;
    },
  };
  return `/${name}`;
}

const INTEGER_CLASS = 0;
const FLOAT_CLASS = 1;
const UTF8_SET = 1;
/** Deflate, shuffle, Fletcher-32, szip, n-bit and scale-offset. */
const LAST_BUILT_IN_FILTER = 6;
const FILTER_NAMES: Record<number, string | undefined> = {
  307: 'bzip2',
  32001: 'Blosc',
  32015: 'Zstandard',
};

function asNumbers(value: unknown): NumberArray | undefined {
  if (typeof value === 'number' || typeof value === 'bigint') return Float64Array.of(Number(value));
  if (value instanceof BigInt64Array || value instanceof BigUint64Array) {
    return Float64Array.from(value as ArrayLike<bigint>, Number);
  }
  return ArrayBuffer.isView(value) ? (value as NumberArray) : undefined;
}

/** NetCDF writes UTF-8 into text marked as ASCII, which h5wasm returns a byte to a character. */
function asUtf8(text: string, characterSet: number | undefined): string {
  if (characterSet === UTF8_SET) return text;
  return new TextDecoder().decode(Uint8Array.from(text, (character) => character.charCodeAt(0)));
}

function attributesOf(dataset: Dataset): Attributes {
  const attributes: Attributes = new Map();
  for (const [name, attribute] of Object.entries(dataset.attrs)) {
    if (name === 'DIMENSION_LIST' || name === 'REFERENCE_LIST') continue;
    const { value } = attribute;
    const first: unknown = Array.isArray(value) ? value[0] : value;
    const decoded =
      typeof first === 'string' ? asUtf8(first, attribute.metadata.cset) : asNumbers(value);
    if (decoded !== undefined) attributes.set(name, decoded);
  }
  return attributes;
}

function readSteps(dataset: Dataset, first: number, count: number): NumberArray {
  const filter = dataset.filters.find(({ id }) => id > LAST_BUILT_IN_FILTER);
  if (filter) {
    const name = FILTER_NAMES[filter.id] ?? `HDF5 filter ${filter.id}`;
    throw new Refusal(`it is compressed with ${name}, so convert it first with "nccopy -F none"`);
  }
  const values = asNumbers(guarded(() => dataset.slice([[first, first + count]])));
  if (!values) throw new Refusal(`"${dataset.path}" does not hold numbers`);
  return values;
}

function variableOf(dataset: Dataset): Variable | undefined {
  const { shape, metadata } = dataset;
  if (!shape?.length || ![INTEGER_CLASS, FLOAT_CLASS].includes(metadata.type)) return undefined;
  // A dimension without coordinates is stored as a scale full of zeros.
  if (dataset.get_scale_name()?.startsWith('This is a netCDF dimension but not')) return undefined;
  const name = dataset.path.replace(/^\/+/, '');
  const dimensions = shape.map((_, i) => {
    const scale = dataset.get_attached_scales(i).at(0);
    return scale?.replace(/^\/+/, '') ?? (shape.length === 1 ? name : `dimension ${i + 1}`);
  });
  return {
    name,
    dimensions,
    shape,
    attributes: attributesOf(dataset),
    chunkLength: metadata.chunks?.[0] ?? 1,
    read: (first, count) => readSteps(dataset, first, count),
  };
}

/** Links can make groups contain themselves. */
const MAX_GROUP_DEPTH = 6;

function variablesIn(group: Group, depth: number): Variable[] {
  return group.keys().flatMap((key) => {
    const member = group.get(key);
    if (member instanceof Dataset) return variableOf(member) ?? [];
    return member instanceof Group && depth < MAX_GROUP_DEPTH ? variablesIn(member, depth + 1) : [];
  });
}

function guarded<Result>(action: () => Result): Result {
  try {
    return action();
  } catch (cause) {
    const reason = String(cause).includes('truncated file')
      ? 'it ends before its data do, so it was probably not copied in full'
      : 'its HDF5 structure is damaged';
    throw new Refusal(reason, { cause });
  }
}

export async function openHdf5(source: ByteSource): Promise<Container> {
  const library = await ready;
  // Otherwise a failed read returns whatever was in the buffer.
  library.activate_throwing_error_handler();
  const files = library.FS as unknown as FileSystem;
  const path = mount(files, source);
  const file = guarded(() => new File(path, 'r'));
  return {
    variables: guarded(() => variablesIn(file, 0)),
    close(): void {
      file.close();
      files.unlink(path);
    },
  };
}
