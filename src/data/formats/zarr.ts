/** Zarr, versions 2 and 3, in a folder, in an archive or on a server. */
import { baseName, type Attributes, type Container, product, type Variable } from '../cf/container';
import type { ByteSource, Folder } from '../source';
import { nameDimensions } from './dimensions';
import { groupOf, qualifyNames } from './groups';
import { labelsFrom, type TextVariable } from './labels';
import { dateAttributes, unreadNotes } from './npy';
import { dateUnitOf, openArray, type ZarrArray } from './zarr-array';
import { readNumbers, readTexts } from './zarr-chunks';
import { asJson, type Json, localStore, remoteStore, type Store } from './zarr-stores';

const MAX_LABELS = 1e6;

function attributesFrom(json: Json): Attributes {
  const attributes: Attributes = new Map();
  for (const [name, value] of Object.entries(json)) {
    const numbers = [value].flat().filter((item) => typeof item === 'number');
    if (typeof value === 'string') attributes.set(name, value);
    // JSON does not tell integers from floats.
    else if (numbers.length > 0) attributes.set(name, Float64Array.from(numbers));
  }
  return attributes;
}

function withFill(attributes: Attributes, array: ZarrArray): Attributes {
  const declaredFill = attributes.get('_FillValue');
  // In version 3, xarray writes a float's fill value as the base64 of a double.
  if (typeof declaredFill === 'string' && /^[A-Za-z\d+/]{11}=$/.test(declaredFill)) {
    attributes.set(
      '_FillValue',
      new Float64Array(Uint8Array.from(atob(declaredFill), (byte) => byte.charCodeAt(0)).buffer),
    );
  }
  // Zero is Zarr's default, and would hide every dry day.
  if (declaredFill === undefined)
    attributes.set('_FillValue', Float64Array.of(Number(array.fillValue) || NaN));
  return attributes;
}

const jsonAttributes = ({ documents }: Store, path: string): Json =>
  asJson(documents.get(`${path}zarr.json`)?.attributes ?? documents.get(`${path}.zattrs`));

/** The group that holds them all, which is left out of their names. */
function commonGroup(paths: string[]): string {
  let group = groupOf(paths.at(0)?.slice(0, -1) ?? '');
  const holdsAll = (): boolean => paths.every((path) => path.startsWith(group) && path !== group);
  while (group && !holdsAll()) group = groupOf(group.slice(0, -1));
  return group;
}

/** `folder` is absent for a store on a server. */
export async function openZarr(source: ByteSource, folder?: Folder): Promise<Container> {
  const store = folder ? localStore(folder) : remoteStore(source);
  const nodes = [...store.documents]
    .filter(([key, { node_type: kind }]) => baseName(key) === '.zarray' || kind === 'array')
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([key, document]) => ({ path: groupOf(key), document }));
  const top = commonGroup(nodes.map(({ path }) => path));
  const variables: Variable[] = [];
  const texts = new Map<Variable, ZarrArray>();
  const unread: string[] = [];
  for (const { path, document } of nodes) {
    const name = path.slice(top.length, -1) || 'values';
    const array = await openArray(store, path, document);
    if (!array) {
      unread.push(name);
      continue;
    }
    const json = jsonAttributes(store, path);
    const named = array.dimensionNames ?? json._ARRAY_DIMENSIONS;
    const { shape, chunks } = array;
    const variable: Variable = {
      name,
      dimensions: shape.map((_, i) => (Array.isArray(named) ? String(named[i] ?? '') : '')),
      shape,
      chunks,
      attributes: withFill(
        new Map([...attributesFrom(json), ...dateAttributes(dateUnitOf(document))]),
        array,
      ),
      read: (start, count) => readNumbers(array, start, count),
    };
    const isText = array.is('string') || array.is('object');
    if (shape.length === 0 || array.is('number') || array.is('bigint')) variables.push(variable);
    if (isText && shape.length <= 1 && product(shape) <= MAX_LABELS) texts.set(variable, array);
  }
  qualifyNames([...new Set([...variables, ...texts.keys()])]);
  const notes = await nameDimensions(variables, [...texts.keys()]);
  notes.push(...unreadNotes(unread, variables));

  const labels: TextVariable[] = [];
  for (const [{ name, dimensions, attributes }, array] of texts) {
    const dimension = dimensions.at(0) ?? '';
    // Numbers along a dimension, such as levels, are what it is chosen by.
    if (variables.some((other) => other.name === dimension) && !attributes.has('cf_role')) continue;
    // Only a coordinate is needed for certain, so other text may be of a kind that is not read.
    const values = await readTexts(array).catch((error: unknown) => {
      if (name === dimension || attributes.has('cf_role')) throw error;
    });
    if (values) labels.push({ name, dimension, attributes, read: () => values });
  }
  return {
    variables,
    attributes: attributesFrom({ ...jsonAttributes(store, ''), ...jsonAttributes(store, top) }),
    labels: labelsFrom(labels),
    notes,
  };
}
