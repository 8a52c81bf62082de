/** The user's files, with the system's errors put into words. */
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import {
  access,
  constants,
  mkdir,
  readFile,
  realpath,
  rename,
  rm,
  writeFile,
} from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { messageOf, Refusal } from '../data/refusal';
import type { ByteSource } from '../data/source';

const REASONS: Record<string, string | undefined> = {
  ENOENT: 'there is no such file or folder',
  EACCES: 'permission is denied',
  EISDIR: 'it is a folder',
  EEXIST: 'it is a file, not a folder',
  ENOSPC: 'the disk is full',
};

export function fileRefusal(path: string, verb: 'read' | 'written', error: unknown): Refusal {
  const reason = REASONS[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error);
  return new Refusal(`${path} cannot be ${verb}: ${reason}.`, { cause: error });
}

export function sourceAt(path: string): ByteSource {
  const withFile = <Result>(action: (descriptor: number) => Result): Result => {
    let descriptor: number | undefined;
    try {
      descriptor = openSync(path, 'r');
      return action(descriptor);
    } catch (error) {
      throw fileRefusal(path, 'read', error);
    } finally {
      if (descriptor !== undefined) closeSync(descriptor);
    }
  };
  const { size } = withFile((descriptor) => fstatSync(descriptor));
  const read = (offset: number, length: number): Uint8Array => {
    const bytes = new Uint8Array(Math.max(0, Math.min(length, size - offset)));
    withFile((descriptor) => readSync(descriptor, bytes, 0, bytes.length, offset));
    return bytes;
  };
  // A folder opens, and fails only when it is read.
  withFile((descriptor) => readSync(descriptor, new Uint8Array(1), 0, 1, 0));
  return { name: path, size, read };
}

export const readText = (path: string): Promise<string> =>
  readFile(path, 'utf8').catch((error: unknown) => {
    throw fileRefusal(path, 'read', error);
  });

export async function makeFolder(path: string): Promise<void> {
  await mkdir(path, { recursive: true }).catch((error: unknown) => {
    throw fileRefusal(path, 'written', error);
  });
}

/** Checked before long work, so that a mistyped folder does not cost its result. */
export async function requireWritable(path: string, inputs: string[] = []): Promise<void> {
  const real = (name: string): Promise<string> => realpath(name).catch(() => resolve(name));
  if ((await Promise.all(inputs.map(real))).includes(await real(path)))
    throw new Refusal(`${path} is one of the input files, so choose another name for the result.`);
  await access(dirname(path), constants.W_OK).catch((error: unknown) => {
    throw fileRefusal(path, 'written', error);
  });
}

let writes = 0;

/** A failure leaves whatever was at `path` intact. */
export async function writeWhole(
  path: string,
  content: string | NodeJS.ArrayBufferView | Iterable<string | Uint8Array>,
): Promise<void> {
  const partial = `${path}.${process.pid}-${writes++}.partial`;
  try {
    await writeFile(partial, content);
    await rename(partial, path);
  } catch (error) {
    await rm(partial, { force: true });
    throw fileRefusal(path, 'written', error);
  }
}
