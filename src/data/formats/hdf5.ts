/** HDF5 through h5wasm: NetCDF-4, which has dimension scales, and files without, such as MATLAB's. */
import { Dataset, File, Group, ready } from 'h5wasm';
import { asNumbers, type Attributes, type Container, type Variable } from '../cf/container';
import { Refusal } from '../refusal';
import { type ByteSource, leadOf } from '../source';
import { nameDimensions } from './dimensions';
import { qualifyNames } from './groups';
import { type DirectRead, directRead } from './hdf5-direct';
import { chunkCheck, installPlugins } from './hdf5-filters';
import { type FileSystem, mount, type Mounted } from './hdf5-mount';
import { labelsFrom, type TextVariable } from './labels';

const INTEGER_CLASS = 0;
const FLOAT_CLASS = 1;
const STRING_CLASS = 3;
const UTF8_SET = 1;

/** NetCDF writes UTF-8 into text marked as ASCII, which h5wasm returns a byte to a character. */
function asUtf8(text: string, characterSet: number | undefined): string {
  if (characterSet === UTF8_SET) return text;
  return new TextDecoder().decode(Uint8Array.from(text, (character) => character.charCodeAt(0)));
}

/** One of a type that the library cannot read is no reason to refuse the file. */
function valueOf(attribute: Dataset['attrs'][string]): unknown {
  try {
    return attribute.value;
  } catch {
    return undefined;
  }
}

function attributesOf(owner: Dataset | Group): Attributes {
  const attributes: Attributes = new Map();
  for (const [name, attribute] of Object.entries(owner.attrs)) {
    if (name === 'DIMENSION_LIST' || name === 'REFERENCE_LIST') continue;
    const value = valueOf(attribute);
    const first: unknown = Array.isArray(value) ? value[0] : value;
    const decoded =
      typeof first === 'string' ? asUtf8(first, attribute.metadata.cset) : asNumbers(value);
    if (decoded !== undefined) attributes.set(name, decoded);
  }
  return attributes;
}

const nameOf = (path: string): string => path.replace(/^\/+/, '');

const NAMING_ATTRIBUTE = /^_?(array_)?(dim(ension)?_?(s|names?|labels?|list|order)|axes)$/i;

/** The names that its attributes give its dimensions, as one text or as several. */
function declaredNames(dataset: Dataset, rank: number): string[] | undefined {
  return Object.entries(dataset.attrs)
    .filter(([name]) => NAMING_ATTRIBUTE.test(name) && name !== 'DIMENSION_LIST')
    .map(([, attribute]) => {
      const texts = [valueOf(attribute)].flat().filter((item) => typeof item === 'string');
      return texts.length === 1 ? (texts[0].match(/[^\s,;:()[\]'"]+/g) ?? []) : texts;
    })
    .find((names) => names.length === rank && !names.some((name) => /^\d+$/.test(name)));
}

const isNumber = ({ metadata }: Dataset): boolean =>
  [INTEGER_CLASS, FLOAT_CLASS].includes(metadata.type);

interface Entry {
  dataset: Dataset;
  variable: Variable;
  /** Whether dimension scales settle its dimensions. */
  tied: boolean;
}

function entryOf(dataset: Dataset, { guarded }: Mounted, source: ByteSource): Entry | undefined {
  const { shape, metadata } = dataset;
  if (!shape || (shape.length > 0 && metadata.type !== STRING_CLASS && !isNumber(dataset)))
    return undefined;
  // A dimension without coordinates is stored as a scale full of zeros.
  if (dataset.get_scale_name()?.startsWith('This is a netCDF dimension but not')) return undefined;
  const name = nameOf(dataset.path);
  const attributes = attributesOf(dataset);
  if (attributes.get('MATLAB_class') === 'char') return undefined;
  const scales = shape.map((_, i) => nameOf(dataset.get_attached_scales(i).at(0) ?? ''));
  const tied = scales.some(Boolean) || attributes.get('CLASS') === 'DIMENSION_SCALE';
  let check: ReturnType<typeof chunkCheck> | undefined;
  let direct: { read?: DirectRead } | undefined;
  const read: Variable['read'] = async (start, count, executor) => {
    check ??= guarded(() => chunkCheck(dataset));
    direct ??= { read: guarded(() => directRead(source, dataset)) };
    const inflated = await direct.read?.(start, count, executor);
    if (inflated) return inflated;
    const box = start.map((first, i): [number, number] => [first, first + count[i]]);
    const values = asNumbers(guarded(() => dataset.slice(box), check));
    if (!values) throw new Refusal(`"${dataset.path}" does not hold numbers`);
    return values;
  };
  const dimensions = tied ? scales : (declaredNames(dataset, shape.length) ?? scales);
  const chunks = metadata.chunks ?? shape.map(() => 1);
  return { dataset, tied, variable: { name, dimensions, shape, attributes, chunks, read } };
}

const isText = ({ dataset }: Entry): boolean => dataset.metadata.type === STRING_CLASS;

const isNumeric = ({ dataset, variable }: Entry): boolean =>
  variable.shape.length === 0 || isNumber(dataset);

function textsOf({ dataset, variable }: Entry, { guarded }: Mounted): TextVariable[] {
  const { name, dimensions, shape, attributes } = variable;
  const { size, cset } = dataset.metadata;
  // Text from a classic file has a character to an element.
  const inGroups = (count: number) => (): string[] => {
    const value = [guarded(() => dataset.value) as unknown].flat();
    const length = value.length / count;
    return Array.from({ length: count }, (_, i) =>
      asUtf8(value.slice(i * length, (i + 1) * length).join(''), cset).trim(),
    );
  };
  const single = { name, dimension: '', attributes, read: inGroups(1) };
  if (shape.length === 0) return [single];
  const along = { ...single, dimension: dimensions[0], read: inGroups(shape[0]) };
  return shape.length === 1 && size === 1 ? [along, single] : [along];
}

/** Links can make groups contain themselves. */
const MAX_GROUP_DEPTH = 6;

function datasetsIn(group: Group, depth: number): Dataset[] {
  return group.keys().flatMap((key) => {
    // MATLAB keeps the insides of its cells and objects under such names.
    if (/^#\w+#$/.test(key)) return [];
    const member = group.get(key);
    if (member instanceof Dataset) return member;
    return member instanceof Group && depth < MAX_GROUP_DEPTH ? datasetsIn(member, depth + 1) : [];
  });
}

export async function openHdf5(source: ByteSource): Promise<Container> {
  const library = await ready;
  // Otherwise a failed read returns whatever was in the buffer.
  library.activate_throwing_error_handler();
  const files = library.FS as unknown as FileSystem;
  const mounted = mount(files, source);
  const { path, guarded } = mounted;
  let opened: File | undefined;
  function close(): void {
    opened?.close();
    files.unlink(path);
  }
  try {
    const file = (opened = guarded(() => new File(path, 'r')));
    const datasets = guarded(() => datasetsIn(file, 0));
    await installPlugins(
      library,
      guarded(() => datasets.flatMap(({ filters }) => filters)),
    );
    const entries = guarded(() =>
      datasets.flatMap((dataset) => entryOf(dataset, mounted, source) ?? []),
    );
    const among = (test: (entry: Entry) => boolean): Variable[] =>
      entries.filter(test).map(({ variable }) => variable);
    const variables = guarded(() => among(isNumeric));
    const texts = guarded(() => among(isText));
    qualifyNames(
      among(({ tied }) => !tied),
      among(() => true),
    );
    const notes = await nameDimensions(variables, texts, {
      reversed: leadOf(source, 6) === 'MATLAB',
      tied: new Set(among(({ tied }) => tied)),
    });
    return {
      variables,
      attributes: guarded(() => attributesOf(file)),
      labels: labelsFrom(
        guarded(() => entries.filter(isText).flatMap((text) => textsOf(text, mounted))),
      ),
      notes,
      close,
    };
  } catch (error) {
    close();
    throw error;
  }
}
