/**
 * A job's working files: data that do not fit in memory, and the tiles that are finished. In a folder of the
 * job's own they outlast it, and their names begin with a digest of its data, so that a later run finds them.
 */
import { createHash, randomUUID } from 'node:crypto';
import {
  appendFileSync,
  closeSync,
  constants,
  existsSync,
  fdatasyncSync,
  fstatSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  readSync,
  renameSync,
  rmdirSync,
  rmSync,
  statfsSync,
  truncateSync,
  writeFileSync,
  writeSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { noRoomFor, type Scratch, type WorkFolder } from '../data/store';
import type { Journal } from '../neural/mapping/journal';
import { fileRefusal } from './files';

const OURS = /^[0-9a-f]{16}\.[\w.]+$/;
const shortDigest = (content: string | Uint8Array): string =>
  createHash('sha256').update(content).digest('hex').slice(0, 16);

function writing<Result>(path: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    throw fileRefusal(path, 'written', error);
  }
}

function removeFiles(path: string, except: string = '-'): void {
  for (const name of readdirSync(path))
    if (OURS.test(name) && !name.startsWith(except)) rmSync(join(path, name), { force: true });
}

/** It makes the folder, and clears away what was left there for other data. */
function prepare({ path, identity }: WorkFolder): void {
  writing(path, () => {
    mkdirSync(path, { recursive: true });
    removeFiles(path, shortDigest(identity));
  });
}

const fileIn = ({ path, identity }: WorkFolder, name: string): string =>
  join(path, `${shortDigest(identity)}.${name}`);

/** Only the job's own files go, and the folder if it is then empty. */
export function clearWork(path: string): void {
  try {
    removeFiles(path);
    rmdirSync(path);
  } catch {
    // The result is written, so a folder that is absent or must stay is no failure.
  }
}

const closer = new FinalizationRegistry<number>(closeSync);

function scratchOn(path: string, descriptor: number): Scratch {
  const scratch: Scratch = {
    read(at, into) {
      if (readSync(descriptor, into, 0, into.length, at) < into.length)
        throw fileRefusal(path, 'read', new Error('it has been cut short, so remove it'));
    },
    write(at, bytes) {
      for (let done = 0; done < bytes.length;)
        done += writing(path, () =>
          writeSync(descriptor, bytes, done, bytes.length - done, at + done),
        );
    },
  };
  closer.register(scratch, descriptor);
  return scratch;
}

function requireRoom(folder: string, bytes: number): void {
  const { bavail, bsize } = writing(folder, () => statfsSync(folder));
  if (bytes > bavail * bsize) throw noRoomFor(bytes, bavail * bsize, folder);
}

/** Progress is noted only once it is safely on the disk, which a short job should not wait for. */
const NOTE_MS = 10_000;

function lastingScratch(folder: WorkFolder, name: string, bytes: number): Scratch {
  prepare(folder);
  const path = fileIn(folder, name);
  const [mark, resumed] = [`${path}.done`, existsSync(path) && existsSync(`${path}.done`)];
  const descriptor = writing(path, () =>
    openSync(path, constants.O_RDWR | constants.O_CREAT, 0o600),
  );
  const scratch = scratchOn(path, descriptor);
  requireRoom(folder.path, bytes - 512 * fstatSync(descriptor).blocks);
  if (!resumed) rmSync(mark, { force: true });
  const began = performance.now();
  let noted = began;
  function note(done: number, isLast: boolean): void {
    if (performance.now() - (isLast ? began : noted) < NOTE_MS) return;
    writing(mark, () => {
      fdatasyncSync(descriptor);
      writeFileSync(`${mark}.new`, String(done));
      renameSync(`${mark}.new`, mark);
    });
    noted = performance.now();
  }
  return Object.assign(scratch, {
    progress: { done: resumed ? Number(readFileSync(mark, 'utf8')) || 0 : 0, note },
  });
}

/** Without a folder, it is a temporary file that has no name, and so goes with the process however that ends. */
export function openScratch(folder: WorkFolder | undefined, name: string, bytes: number): Scratch {
  if (folder) return lastingScratch(folder, name, bytes);
  requireRoom(tmpdir(), bytes);
  const path = join(tmpdir(), `tailmap-${randomUUID()}`);
  const descriptor = writing(path, () => openSync(path, 'wx+', 0o600));
  rmSync(path);
  return scratchOn(path, descriptor);
}

/** An entry follows its length in eight digits, and its digest. */
const HEADING = 8 + 16;

/** It cuts off whatever follows the last whole one. */
function* entriesIn(path: string): Generator<Uint8Array> {
  const descriptor = openSync(path, 'r');
  let at = 0;
  try {
    for (
      const heading = Buffer.alloc(HEADING);
      readSync(descriptor, heading, 0, HEADING, at) === HEADING;
    ) {
      const entry = new Uint8Array(
        Math.max(
          0,
          Math.min(Number(heading.toString('ascii', 0, 8)) || 0, fstatSync(descriptor).size),
        ),
      );
      readSync(descriptor, entry, 0, entry.length, at + HEADING);
      if (shortDigest(entry) !== heading.toString('ascii', 8)) break;
      at += HEADING + entry.length;
      yield entry;
    }
  } finally {
    closeSync(descriptor);
  }
  writing(path, () => truncateSync(path, at));
}

export function openJournal(folder: WorkFolder, about: string): Journal {
  const path = fileIn(folder, `${shortDigest(about)}.tiles`);
  return {
    earlier: () => (existsSync(path) ? entriesIn(path) : []),
    add(entry): void {
      if (!existsSync(path)) prepare(folder);
      const heading = Buffer.from(String(entry.length).padStart(8, '0') + shortDigest(entry));
      writing(path, () => appendFileSync(path, Buffer.concat([heading, entry])));
    },
  };
}
