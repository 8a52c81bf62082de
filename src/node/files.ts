/** The user's files, with the system's errors put into words. */
import {
  closeSync,
  fstatSync,
  openSync,
  readdirSync,
  readSync,
  realpathSync,
  type Stats,
  statSync,
} from 'node:fs';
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
import { dirname, join, resolve, sep } from 'node:path';
import { messageOf, Refusal } from '../data/refusal';
import type { ByteSource, Folder } from '../data/source';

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

function statsOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch (error) {
    const { code = '' } = error as NodeJS.ErrnoException;
    if (['ENOENT', 'ENOTDIR', 'ELOOP', 'ENAMETOOLONG'].includes(code)) return undefined;
    throw fileRefusal(path, 'read', error);
  }
}

const fileIfAny = (path: string): ByteSource | undefined =>
  statsOf(path)?.isFile() ? fileAt(path) : undefined;

/** Links are followed, except those that lead back up. Pipes and devices are left out. */
function namesIn(path: string): string[] {
  try {
    return readdirSync(path, { withFileTypes: true }).flatMap((entry) => {
      const target = join(path, entry.name);
      const kind = entry.isSymbolicLink() ? statsOf(target) : entry;
      if (!kind?.isDirectory()) return kind?.isFile() ? entry.name : [];
      return join(realpathSync(path), sep).startsWith(join(realpathSync(target), sep))
        ? []
        : `${entry.name}/`;
    });
  } catch (error) {
    throw error instanceof Refusal ? error : fileRefusal(path, 'read', error);
  }
}

function stampOf(path: string): string {
  const { size, mtimeMs } = statsOf(path) ?? {};
  return [resolve(path), size, mtimeMs].join();
}

/** A file or a folder. */
export function sourceAt(path: string): ByteSource {
  if (!statsOf(path)?.isDirectory()) return fileAt(path);
  const name = path.replace(/(?<=[^\\/])[\\/]+$/, '');
  const folder: Folder = {
    list: (inner) => namesIn(join(path, inner)),
    // A store's metadata could name a path outside it.
    file: (inner) =>
      inner.split(/[\\/]/).includes('..') ? undefined : fileIfAny(`${name}/${inner}`),
  };
  const stamp = (inner: string = ''): string =>
    namesIn(join(path, inner))
      .sort()
      .map((entry) =>
        entry.endsWith('/') ? stamp(inner + entry) : stampOf(join(path, inner, entry)),
      )
      .join();
  return { name, size: 0, read: () => new Uint8Array(0), folder, stamp };
}

function fileAt(path: string): ByteSource {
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
  // A pipe opens, and fails only when it is read.
  withFile((descriptor) => readSync(descriptor, new Uint8Array(1), 0, 1, 0));
  return { name: path, size, read, beside: fileIfAny, stamp: () => stampOf(path) };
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
  const [target, ...sources] = await Promise.all([path, ...inputs].map(real));
  const isWithin = (folder: string): boolean => target.startsWith(join(folder, sep));
  if (sources.includes(target) || (sources.some(isWithin) && statsOf(target)))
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
