/** NumPy's .npz: a zip archive of named arrays, some of which may be the coordinates of others. */
import type { Container, Variable } from '../cf/container';
import { Refusal } from '../refusal';
import type { ByteSource, Folder } from '../source';
import { nameDimensions } from './dimensions';
import { labelsFrom } from './labels';
import { MAX_UNPACKED_BYTES, TOO_LARGE } from './limits';
import { npyHeader, type NpyHeader, npyVariable, unreadNotes } from './npy';
import { CUT_SHORT, viewOf } from './raw';

const MAX_CODE_POINT = 0x10ffff;

/** Of fixed width: bytes for the kind S, and UTF-32 for U. */
function textsIn(source: ByteSource, { begin, shape, code, littleEndian }: NpyHeader): string[] {
  const unit = code[0] === 'U' ? 4 : 1;
  const width = unit * Number(code.slice(1));
  if (begin + shape[0] * width > source.size) throw new Refusal(CUT_SHORT);
  const all = source.read(begin, shape[0] * width);
  return Array.from({ length: shape[0] }, (_, i) => {
    const bytes = all.subarray(i * width, (i + 1) * width);
    const character = (_: unknown, k: number): string =>
      String.fromCodePoint(Math.min(MAX_CODE_POINT, viewOf(bytes).getUint32(4 * k, littleEndian)));
    const text =
      unit === 1
        ? new TextDecoder().decode(bytes)
        : Array.from({ length: width / 4 }, character).join('');
    return text.split('\0')[0].trim();
  });
}

export async function openNpz(zip: Folder, unpackedBytes: number): Promise<Container> {
  const variables: Variable[] = [];
  const texts = new Map<Variable, () => string[]>();
  const unread: string[] = [];
  for (const path of zip.list('')) {
    const source = zip.file(path);
    if (!source) continue;
    if (source.packed && unpackedBytes > MAX_UNPACKED_BYTES) throw new Refusal(TOO_LARGE);
    const [name, header] = [path.slice(0, -'.npy'.length), npyHeader(source)];
    const { shape, code } = header;
    const variable = npyVariable(source, header, name);
    if (variable) variables.push(variable);
    else if (/^[US][1-9]\d*$/.test(code) && shape.length === 1) {
      const text = { name, dimensions: [''], shape, chunks: shape, attributes: new Map() };
      texts.set({ ...text, read: () => new Uint8Array(0) }, () => textsIn(source, header));
    } else if (shape.length > 0) unread.push(name);
  }
  const notes = unreadNotes(unread, variables);
  if (!variables.some(({ shape }) => shape.length > 1))
    throw new Refusal('it is a NumPy .npz archive with no array of numbers by time and place');

  notes.push(...(await nameDimensions(variables, [...texts.keys()])));
  const isBare = ({ dimensions }: Variable): boolean =>
    dimensions.length > 1 && dimensions.every((name) => name.startsWith('dimension '));
  // As in a .npy file, unless they are maps that go with a cube.
  if (variables.every(({ shape }) => shape.length < 3) && variables.some(isBare)) {
    for (const variable of [...variables.filter(isBare), ...texts.keys()])
      variable.dimensions = variable.dimensions.map((name) =>
        name === 'dimension 1' ? 'time' : name === 'dimension 2' ? 'station' : name,
      );
    notes.push('Arrays without coordinates are taken to be (time, station).');
  } else if (variables.some((variable) => variable.shape.length > 2 && isBare(variable)))
    notes.push('The first row of an array without coordinates is taken to be in the south.');
  const labels = [...texts].map(([{ name, dimensions, attributes }, read]) => ({
    name,
    dimension: dimensions[0],
    attributes,
    read,
  }));
  return { variables, labels: labelsFrom(labels), notes };
}
