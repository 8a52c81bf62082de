/**
 * Where a dataset's chunks lie in an HDF5 file, which the library does not tell. It knows the layout that
 * NetCDF-4 writes: version 3 of the layout message, with a version 1 B-tree (HDF5 File Format
 * Specification 3.0, sections III.A.1 and IV.A). For any other it gives nothing.
 */
import { product, stridesOf } from '../cf/container';
import type { ByteSource } from '../source';

/** By the chunk's place in the array of chunks. A length is 0 where none is written, or it skipped a filter. */
export interface ChunkIndex {
  starts: Float64Array;
  lengths: Uint32Array;
}

const [LAYOUT, CONTINUATION] = [0x08, 0x10];
const [MOST_PARTS, MOST_HEADER_BYTES, MOST_CHUNKS] = [1000, 2 ** 20, 2 ** 22];

function viewAt(source: ByteSource, at: number, length: number): DataView {
  const { buffer, byteOffset, byteLength } = source.read(at, length);
  return new DataView(buffer, byteOffset, byteLength);
}

const addressIn = (view: DataView, at: number): number => Number(view.getBigUint64(at, true));

const hasMark = (view: DataView, mark: string): boolean =>
  [...mark].every((letter, i) => view.getUint8(i) === letter.charCodeAt(0));

/** The file begins with its superblock, and has addresses and lengths of eight bytes. */
function isPlain(source: ByteSource): boolean {
  const view = viewAt(source, 0, 16);
  return hasMark(view, '\x89HDF') && view.getUint16(view.getUint8(8) < 2 ? 13 : 9) === 0x0808;
}

/** The address of the B-tree, from the object header at `address`. */
function treeOf(source: ByteSource, address: number): number | undefined {
  const prefix = viewAt(source, address, 40);
  const [newer, flags] = [hasMark(prefix, 'OHDR'), prefix.getUint8(5)];
  const [sizeAt, sizeBytes] = newer
    ? [6 + (flags & 32 ? 16 : 0) + (flags & 16 ? 4 : 0), 1 << (flags & 3)]
    : [8, 4];
  const size = prefix.getUint32(sizeAt, true) % 256 ** sizeBytes;
  const heading = newer ? (flags & 4 ? 6 : 4) : 8;
  const parts = [[address + (newer ? sizeAt + sizeBytes : 16), size]];
  for (const [start, length] of parts) {
    if (parts.length > MOST_PARTS || length > MOST_HEADER_BYTES) return undefined;
    const view = viewAt(source, start, length);
    for (
      let at = 0;
      at + heading <= length;
      at += heading + view.getUint16(at + (newer ? 1 : 2), true)
    ) {
      const [kind, body] = [newer ? view.getUint8(at) : view.getUint16(at, true), at + heading];
      if (kind === LAYOUT)
        return view.getUint16(body) === 0x0302 ? addressIn(view, body + 3) : undefined;
      // The newer parts begin with a mark and end with a checksum.
      if (kind === CONTINUATION)
        parts.push([
          addressIn(view, body) + (newer ? 4 : 0),
          addressIn(view, body + 8) - (newer ? 8 : 0),
        ]);
    }
  }
  return undefined;
}

function readTree(
  source: ByteSource,
  root: number,
  counts: number[],
  chunks: number[],
): ChunkIndex | undefined {
  const index = {
    starts: new Float64Array(product(counts)),
    lengths: new Uint32Array(product(counts)),
  };
  const [strides, entry, nodes] = [stridesOf(counts), 8 * counts.length + 24, new Set([root])];
  for (const node of nodes) {
    const heading = node < source.size ? viewAt(source, node, 24) : undefined;
    if (!heading || !hasMark(heading, 'TREE\x01') || nodes.size > index.starts.length + 1)
      return undefined;
    const view = viewAt(source, node + 24, entry * heading.getUint16(6, true));
    for (let at = 0; at < view.byteLength; at += entry) {
      const child = addressIn(view, at + entry - 8);
      if (heading.getUint8(5) > 0) {
        nodes.add(child);
        continue;
      }
      const place = chunks.map((length, d) => addressIn(view, at + 8 + 8 * d) / length);
      if (
        view.getUint32(at + 4) !== 0 ||
        place.some((i, d) => !Number.isInteger(i) || i >= counts[d])
      )
        continue;
      const chunk = place.reduce((sum, i, d) => sum + i * strides[d], 0);
      [index.starts[chunk], index.lengths[chunk]] = [child, view.getUint32(at, true)];
    }
  }
  return index;
}

/** `counts` are the numbers of chunks along each dimension. */
export function chunkIndexOf(
  source: ByteSource,
  address: number,
  counts: number[],
  chunks: number[],
): ChunkIndex | undefined {
  try {
    const root =
      isPlain(source) && product(counts) <= MOST_CHUNKS ? treeOf(source, address) : undefined;
    return root === undefined ? undefined : readTree(source, root, counts, chunks);
  } catch (error) {
    // The library will say what is wrong.
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}
