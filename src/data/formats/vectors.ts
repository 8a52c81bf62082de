/** Arrays that may be coordinates, in files that do not tie them to their data. */
import { baseName, textAttribute, type Variable } from '../cf/container';

export type Role = 'time' | 'y' | 'x';

const WORDS: [Role, RegExp, units?: string][] = [
  ['x', /^(n|x|nav)?(lons?|longs?|lng|longitud(e|es|ine)?|l(ae|ä)nge(ngrad)?)$/, 'degrees_east'],
  ['y', /^(n|x|nav)?(lats?|latitud(e|es|ine)?|breite(ngrad)?)$/, 'degrees_north'],
  ['x', /^(n?x|xs|xc|xdim|rlon|eastings?)$/],
  ['y', /^(n?y|ys|yc|ydim|rlat|northings?)$/],
  ['time', /^(t|n?times?|dates?|datenum|datetimes?|days?|years?|zeit|datum|temps|tiempo|fecha)$/],
];

function entryFor(name: string): (typeof WORDS)[number] | undefined {
  const words = baseName(name)
    .replace(/(?<=\p{Ll})(?=\p{Lu})/gu, ' ')
    .toLowerCase()
    .split(/\P{L}+/u);
  if (words.some((word) => /^(bnds|bounds|edges?)$/.test(word))) return undefined;
  return WORDS.find(([, pattern]) => words.some((word) => pattern.test(word)));
}

/** Only longitude and latitude are coordinates with two dimensions; an "X" of that shape is data. */
export const isAngle = (variable: Variable): boolean =>
  Boolean(entryFor(variable.name)?.[2]) ||
  /^degrees?[_ ]?[en]/i.test(textAttribute(variable, 'units'));

export const roleOfName = (name: string): Role | undefined => entryFor(name)?.[0];

export function roleOf(variable: Variable): Role | undefined {
  const units = textAttribute(variable, 'units');
  if (/ since /i.test(units)) return 'time';
  if (/^degrees?[_ ]?e(ast)?$/i.test(units)) return 'x';
  if (/^degrees?[_ ]?n(orth)?$/i.test(units)) return 'y';
  return roleOfName(variable.name) ?? roleOfName(textAttribute(variable, 'standard_name'));
}

/** Says in CF's terms what its name said. */
export function mark(variable: Variable, role: Role): void {
  const { attributes, name, shape } = variable;
  const units = entryFor(name)?.[2];
  if (units && /^(deg|°|$)/i.test(textAttribute(variable, 'units'))) attributes.set('units', units);
  if (shape.length === 1 && !attributes.has('axis')) attributes.set('axis', role[0].toUpperCase());
}

/** MATLAB has no array of one dimension, only rows and columns. */
export function flatten(variable: Variable): void {
  const { shape, chunks, read } = variable;
  const long = shape[0] === 1 ? 1 : 0;
  if (shape.length !== 2 || shape[1 - long] !== 1) return;
  Object.assign(variable, { shape: [shape[long]], chunks: [chunks[long]], dimensions: [''] });
  variable.read = ([start], [count]): ReturnType<typeof read> =>
    read([0, 0].with(long, start), [1, 1].with(long, count));
}

const MAX_LENGTH = 1e6;

export async function isMonotone({ shape, read }: Variable): Promise<boolean> {
  if (shape[0] < 2 || shape[0] > MAX_LENGTH) return false;
  const values = await read([0], shape);
  const rising = values[1] > values[0];
  return values.every(
    (value, i) => i === 0 || (rising ? value > values[i - 1] : value < values[i - 1]),
  );
}

/** MATLAB counts days from the year 0. */
const DATENUM = { from1800: 657438, from1970: 719529, from2200: 803535 };

/** Whether it held MATLAB's dates, which then get their units. */
export async function markDatenum({ attributes, read }: Variable): Promise<boolean> {
  if (attributes.has('units')) return false;
  const [first] = await read([0], [1]);
  if (!(first >= DATENUM.from1800 && first < DATENUM.from2200)) return false;
  attributes.set('units', 'days since 1970-01-01');
  attributes.set('add_offset', Float64Array.of(-DATENUM.from1970));
  return true;
}

/** Of an array of longitudes with two dimensions, the one along which they change most. */
export async function eastwardDimension({ read }: Variable): Promise<number> {
  const [corner, across, down] = await read([0, 0], [2, 2]);
  return Math.abs(down - corner) > Math.abs(across - corner) ? 0 : 1;
}
