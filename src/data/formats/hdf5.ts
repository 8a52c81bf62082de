/** NetCDF-4, which is HDF5 with dimension scales, through h5wasm. */
import { Dataset, File, Group, ready } from 'h5wasm';
import {
  asNumbers,
  type Attributes,
  type Container,
  type NumberArray,
  type Variable,
} from '../cf/container';
import { Refusal } from '../refusal';
import type { ByteSource } from '../source';
import { CUT_SHORT } from './raw';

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
const STRING_CLASS = 3;
const UTF8_SET = 1;
/** Deflate, shuffle, Fletcher-32, szip, n-bit and scale-offset. */
const LAST_BUILT_IN_FILTER = 6;
const FILTER_NAMES: Record<number, string | undefined> = {
  307: 'bzip2',
  32001: 'Blosc',
  32015: 'Zstandard',
};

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

function readBox(dataset: Dataset, start: number[], count: number[]): NumberArray {
  const filter = dataset.filters.find(({ id }) => id > LAST_BUILT_IN_FILTER);
  if (filter) {
    const name = FILTER_NAMES[filter.id] ?? `HDF5 filter ${filter.id}`;
    throw new Refusal(`it is compressed with ${name}, so convert it first with "nccopy -F none"`);
  }
  const values = asNumbers(
    guarded(() => dataset.slice(start.map((first, i) => [first, first + count[i]]))),
  );
  if (!values) throw new Refusal(`"${dataset.path}" does not hold numbers`);
  return values;
}

const nameOf = (path: string): string => path.replace(/^\/+/, '');

function dimensionsOf(dataset: Dataset): string[] {
  const shape = dataset.shape ?? [];
  return shape.map((_, i) =>
    nameOf(
      dataset.get_attached_scales(i).at(0) ??
        (shape.length === 1 ? dataset.path : `dimension ${i + 1}`),
    ),
  );
}

function labelsAlong(datasets: Dataset[], dimension: string): string[] | undefined {
  const text = datasets.find(
    (dataset) => dataset.metadata.type === STRING_CLASS && dimensionsOf(dataset)[0] === dimension,
  );
  const value: unknown = text?.value;
  if (!text?.shape || !Array.isArray(value)) return undefined;
  // Text from a classic file has a character to an element.
  const length = value.length / text.shape[0];
  return Array.from({ length: text.shape[0] }, (_, i) =>
    asUtf8(value.slice(i * length, (i + 1) * length).join(''), text.metadata.cset).trim(),
  );
}

function variableOf(dataset: Dataset): Variable | undefined {
  const { shape, metadata } = dataset;
  if (!shape || (shape.length > 0 && ![INTEGER_CLASS, FLOAT_CLASS].includes(metadata.type)))
    return undefined;
  // A dimension without coordinates is stored as a scale full of zeros.
  if (dataset.get_scale_name()?.startsWith('This is a netCDF dimension but not')) return undefined;
  const name = nameOf(dataset.path);
  const dimensions = dimensionsOf(dataset);
  return {
    name,
    dimensions,
    shape,
    attributes: attributesOf(dataset),
    chunks: metadata.chunks ?? shape.map(() => 1),
    read: (start, count) => readBox(dataset, start, count),
  };
}

/** Links can make groups contain themselves. */
const MAX_GROUP_DEPTH = 6;

function datasetsIn(group: Group, depth: number): Dataset[] {
  return group.keys().flatMap((key) => {
    const member = group.get(key);
    if (member instanceof Dataset) return member;
    return member instanceof Group && depth < MAX_GROUP_DEPTH ? datasetsIn(member, depth + 1) : [];
  });
}

function guarded<Result>(action: () => Result): Result {
  try {
    return action();
  } catch (cause) {
    const reason = String(cause).includes('truncated file')
      ? CUT_SHORT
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
  const datasets = guarded(() => datasetsIn(file, 0));
  return {
    variables: guarded(() => datasets.flatMap((dataset) => variableOf(dataset) ?? [])),
    labels: (dimension) => guarded(() => labelsAlong(datasets, dimension)),
    close(): void {
      file.close();
      files.unlink(path);
    },
  };
}
