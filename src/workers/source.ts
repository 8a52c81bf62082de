/** A browser's file as a source of bytes. */
import { Refusal } from '../data/refusal';
import { type ByteSource, partOf, textOf } from '../data/source';
import { isRemoteFile } from './remote-file';

/** Exists only in workers, so the DOM's types lack it. */
declare const FileReaderSync: new () => { readAsArrayBuffer: (blob: Blob) => ArrayBuffer };

export function sourceOf(file: File): ByteSource {
  const reader = new FileReaderSync();
  const read = (offset: number, length: number): Uint8Array => {
    try {
      return new Uint8Array(reader.readAsArrayBuffer(file.slice(offset, offset + length)));
    } catch (cause) {
      throw new Refusal('it has been moved or changed since it was chosen', {
        cause,
      });
    }
  };
  const source = { name: file.name, size: file.size, read };
  if (!isRemoteFile(file)) return source;
  // An address is ASCII, so its length is also its size.
  const [address] = textOf(source).split('\n', 1);
  const begin = address.length + 1;
  return { ...partOf(source, file.name, begin, file.size - begin), remote: { address } };
}
