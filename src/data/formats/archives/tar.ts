/** Tar, with POSIX's and GNU's long names. Our own, since libraries stream it and we read in place. */
import { Refusal } from '../../refusal';
import { type ByteSource, type Folder, partOf, textOf } from '../../source';
import { requireFewMembers } from '../limits';
import { viewOf } from '../raw';
import { decodeName, folderOf, type Member, tidyPath } from './tree';

const BLOCK = 512;
type Field = [at: number, length: number];
const FIELD = {
  name: [0, 100],
  size: [124, 12],
  checksum: [148, 8],
  kind: [156, 1],
  target: [157, 100],
  magic: [257, 8],
  prefix: [345, 155],
} satisfies Record<string, Field>;
const KIND = { file: '0', link: '1', contiguous: '7', longName: 'L', extended: 'x', sparse: 'S' };
const MAX_EXTENSION = 2 ** 20;

const padding = (size: number): number => (BLOCK - (size % BLOCK)) % BLOCK;

function textAt(header: Uint8Array, [at, length]: Field): string {
  const field = header.subarray(at, at + length);
  return decodeName(
    field.includes(0) ? field.subarray(0, field.indexOf(0)) : field,
    String.fromCharCode,
  );
}

/** In octal, or in binary after a byte with its top bit set. */
function numberAt(header: Uint8Array, field: Field): number {
  const [at, length] = field;
  return header[at] & 128
    ? header.subarray(at + 1, at + length).reduce((sum, byte) => 256 * sum + byte, 0)
    : parseInt(textAt(header, field), 8);
}

function checksumOf(header: Uint8Array): number {
  const [at, length] = FIELD.checksum;
  return header.reduce((sum, byte, i) => sum + (i >= at && i < at + length ? 32 : byte), 0);
}

const isHeader = (block: Uint8Array): boolean =>
  block.length === BLOCK &&
  block.includes(0) &&
  numberAt(block, FIELD.checksum) === checksumOf(block);

export const isTar = (source: ByteSource): boolean => isHeader(source.read(0, BLOCK));

const damaged = (): Refusal => new Refusal('it is a tar archive that is damaged or cut short');

function pathIn(header: Uint8Array): string {
  // GNU's format has a space after the same word, and other things in place of the prefix.
  const prefix = textAt(header, FIELD.magic) === 'ustar' ? textAt(header, FIELD.prefix) : '';
  return `${prefix}/${textAt(header, FIELD.name)}`;
}

export function openTar(source: ByteSource): Folder {
  const members = new Map<Member[0], Member[1]>();
  // What earlier headers have said about the next member.
  let said = new Map<string, string>();
  for (let at = 0, headers = 1; ; headers++) {
    const header = source.read(at, BLOCK);
    if (header.length === BLOCK && !header.some(Boolean)) break;
    if (!isHeader(header)) throw damaged();
    // A member may take three headers.
    requireFewMembers(Math.max(members.size, headers / 3));
    const kind = textAt(header, FIELD.kind) || KIND.file;
    const [begin, size] = [at + BLOCK, Number(said.get('size') ?? numberAt(header, FIELD.size))];
    if (!(size >= 0 && begin + size <= source.size)) throw damaged();
    at = begin + size + padding(size);
    const open = (name: string): ByteSource => partOf(source, name, begin, size);
    if (kind === KIND.longName || kind === KIND.extended) {
      if (size > MAX_EXTENSION) throw damaged();
      const text = textOf(open(''));
      if (kind === KIND.longName) said.set('path', textAt(source.read(begin, size), [0, size]));
      else
        for (const [, key, value] of text.matchAll(/^\d+ ([\w.]+)=(.*)$/gm)) said.set(key, value);
      continue;
    }
    if (kind === KIND.sparse || [...said.keys()].some((key) => key.startsWith('GNU.sparse')))
      throw new Refusal('it is a tar archive with sparse files, so unpack it first');
    const path = said.get('path') ?? pathIn(header);
    const isFile = (kind === KIND.file || kind === KIND.contiguous) && !path.endsWith('/');
    const target = said.get('linkpath') ?? textAt(header, FIELD.target);
    const member = isFile ? open : kind === KIND.link && members.get(tidyPath(target));
    if (member) members.set(tidyPath(path), member);
    said = new Map();
  }
  return folderOf(source.name, [...members]);
}

function headerFor(path: Uint8Array, size: number, kind: string): Uint8Array<ArrayBuffer> {
  const header = new Uint8Array(BLOCK);
  const write = ([at]: Field, text: string): void => header.set(new TextEncoder().encode(text), at);
  header.set(path.subarray(0, FIELD.name[1]));
  const [at, length] = FIELD.size;
  if (size < 8 ** (length - 1)) write(FIELD.size, size.toString(8).padStart(length - 1, '0'));
  else {
    header[at] = 128;
    viewOf(header).setBigUint64(at + length - 8, BigInt(size));
  }
  write(FIELD.kind, kind);
  write(FIELD.magic, 'ustar  ');
  write(FIELD.checksum, checksumOf(header).toString(8).padStart(7, '0'));
  return header;
}

/** Copies no file's content. The same paths and contents give the same bytes, in any order. */
export function tarOf(files: [path: string, content: Blob][]): BlobPart[] {
  const padded = (size: number): BlobPart => new Uint8Array(padding(size));
  const parts = files
    .toSorted(([a], [b]) => (a < b ? -1 : 1))
    .flatMap(([name, content]): BlobPart[] => {
      const path = new TextEncoder().encode(name);
      const member = [headerFor(path, content.size, KIND.file), content, padded(content.size)];
      return path.length <= FIELD.name[1]
        ? member
        : [headerFor(path, path.length, KIND.longName), path, padded(path.length), ...member];
    });
  return [...parts, new Uint8Array(2 * BLOCK)];
}
