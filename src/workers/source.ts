/** A browser's file as a source of bytes. */
import { Refusal } from '../data/refusal';
import type { ByteSource } from '../data/source';

/** Exists only in workers, so the DOM's types lack it. */
declare const FileReaderSync: new () => { readAsArrayBuffer: (blob: Blob) => ArrayBuffer };

export function sourceOf(file: File): ByteSource {
  const reader = new FileReaderSync();
  const read = (offset: number, length: number): Uint8Array => {
    try {
      return new Uint8Array(reader.readAsArrayBuffer(file.slice(offset, offset + length)));
    } catch (cause) {
      throw new Refusal('it is a folder, or has been moved or changed since it was chosen', {
        cause,
      });
    }
  };
  return { name: file.name, size: file.size, read };
}
