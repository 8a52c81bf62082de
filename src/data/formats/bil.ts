/** Raw rasters (BIL, BIP, BSQ and FLT) with ESRI's or ENVI's .hdr. Bands are time steps. */
import type { Attributes, Container } from '../cf/container';
import { datesIn } from '../name-dates';
import { Refusal } from '../refusal';
import type { ByteSource } from '../source';
import { extensionOf, sampleText } from './companions';
import { enviAsEsri } from './envi';
import {
  countIn,
  esriPlacing,
  type Header,
  headerOf,
  numberIn,
  rasterOf,
  sidecarText,
} from './raster';
import { CUT_SHORT, type RawArray, readBox, STORED_TYPES, type StoredType } from './raw';

const LAYOUTS = ['bil', 'bip', 'bsq'];
const PICTURES = /^(png|jpe?g|gif|pdf)$/;

function typeOf(header: Header, bytesEach: number, isFlt: boolean, notes: string[]): StoredType {
  const bits = countIn(header, 'nbits', 1, isFlt ? 32 : bytesEach >= 2 ? 8 * bytesEach : 8);
  const said = header.get('pixeltype')?.[0].toLowerCase() ?? (isFlt ? 'f' : undefined);
  // The format's default is unsigned, which could not hold such a mark.
  const signed = (numberIn(header, 'nodata', 'nodata_value') ?? 0) < 0;
  const kind = said ?? (signed ? 's' : 'u');
  const type = STORED_TYPES.get(`${kind === 's' ? 'i' : kind}${bits / 8}`);
  if (!type) throw new Refusal(`its ${bits}-bit values are of a type that is not read`);
  if (!said && bits > 8)
    notes.push(
      `The header gives no type, so the values are taken to be ${signed ? 'signed' : 'unsigned'} whole numbers.`,
    );
  return type;
}

/** The dimensions as they are stored, and the bytes between neighbours along each. */
function layoutOf(
  layout: string,
  header: Header,
  [bands, rows, columns]: number[],
  size: number,
): [name: string, length: number, stride: number][] {
  const bandRow = columns * size;
  // Writers fill these in even for layouts that they do not apply to.
  const padded = (key: string, least: number): number =>
    Math.max(least, countIn(header, key, 0, least));
  if (layout === 'bsq')
    return [
      ['time', bands, rows * bandRow + countIn(header, 'bandgapbytes', 0, 0)],
      ['y', rows, bandRow],
      ['x', columns, size],
    ];
  if (layout === 'bip')
    return [
      ['y', rows, padded('totalrowbytes', bands * bandRow)],
      ['x', columns, bands * size],
      ['time', bands, size],
    ];
  if (layout !== 'bil') throw new Refusal(`its header has the unknown layout "${layout}"`);
  return [
    ['y', rows, padded('totalrowbytes', bands * padded('bandrowbytes', bandRow))],
    ['time', bands, padded('bandrowbytes', bandRow)],
    ['x', columns, size],
  ];
}

function openRaw(source: ByteSource, header: Header, system: string | undefined): Container {
  const extension = extensionOf(source.name);
  const lengths = [
    countIn(header, 'nbands', 1, 1),
    ...['nrows', 'ncols'].map((key) => countIn(header, key, 1)),
  ];
  const [bands, rows, columns] = lengths;
  const begin = countIn(header, 'skipbytes', 0, 0);
  const notes: string[] = [];
  const order = header.get('byteorder') ?? header.get('byte_order');
  const isFlt = extension === 'flt' || (/first$/i.test(order ?? '') && !header.has('nbits'));
  const bytesEach = Math.floor((source.size - begin) / (bands * rows * columns));
  const type = typeOf(header, bytesEach, isFlt, notes);
  if (!order && type.size > 1)
    notes.push('The header gives no byte order, so the values are taken to be little-endian.');
  const layout = header.get('layout') ?? (LAYOUTS.includes(extension) ? extension : 'bil');
  const axes = layoutOf(layout.toLowerCase(), header, lengths, type.size);
  const span = axes.reduce((sum, [, length, stride]) => sum + (length - 1) * stride, type.size);
  if (begin + span > source.size) throw new Refusal(CUT_SHORT);
  if (source.size - begin >= 2 * axes[0][1] * axes[0][2])
    throw new Refusal(
      'it is much larger than its .hdr file says, so the two do not belong together',
    );

  const array: RawArray = {
    begin,
    strides: axes.map(([, , stride]) => stride),
    type,
    littleEndian: !/^m/i.test(order ?? ''),
  };
  const attributes: Attributes = new Map([
    ['_FillValue', Float64Array.of(numberIn(header, 'nodata', 'nodata_value') ?? NaN)],
    ['scale_factor', Float64Array.of(numberIn(header, 'data gain values') ?? 1)],
    ['add_offset', Float64Array.of(numberIn(header, 'data offset values') ?? 0)],
  ]);
  const raster = rasterOf(
    {
      name: 'values',
      dimensions: axes.map(([name]) => name),
      shape: axes.map(([, length]) => length),
      attributes,
      chunks: [1, 1, 1],
      read: (start, count) => readBox(source, array, start, count),
    },
    esriPlacing(header, rows),
    system ?? header.get('coordinate system string'),
  );
  const names = header.get('band names')?.split(',');
  return {
    ...raster,
    notes: [...notes, ...(raster.notes ?? [])],
    labels: () => names && datesIn(names),
  };
}

/** Undefined for a file that only shares its name with the raster, such as its description. */
export function openBil(
  source: ByteSource,
  hdr: ByteSource,
  prj: ByteSource | undefined,
): Container | undefined {
  const text = sidecarText(hdr);
  const open = (): Container =>
    openRaw(
      source,
      /^ENVI\b/.test(text) ? enviAsEsri(text) : headerOf(text),
      prj && sidecarText(prj),
    );
  const extension = extensionOf(source.name);
  if ([...LAYOUTS, 'flt'].includes(extension)) return open();
  return sampleText(source) === undefined && !PICTURES.test(extension) ? open() : undefined;
}
