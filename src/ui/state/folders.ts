/**
 * A folder becomes one file: a tar archive that only refers to its files. So it has one name and
 * one fingerprint, and is linked to, stored and saved as any other file is.
 */
import { about } from '../../data/about';
import { tarOf } from '../../data/formats/archives/tar';
import { isLitter } from '../../data/formats/companions';
import { requireFewMembers } from '../../data/formats/limits';
import { Refusal } from '../../data/refusal';

type Inside = [path: string, file: File];

/** Litter is left out, since it would give two copies of a folder different fingerprints. */
function packed(name: string, files: Inside[]): File {
  requireFewMembers(files.length);
  return new File(tarOf(files.filter(([path]) => !path.split('/').some(isLitter))), name);
}

/** From the files of a folder that was chosen. */
export function chosenFolder(files: File[]): Promise<File> {
  const [name] = files[0].webkitRelativePath.split('/');
  const inside = files.map((file): Inside => [
    file.webkitRelativePath.slice(name.length + 1),
    file,
  ]);
  return about(name, () => packed(name, inside));
}

const asked = <Result>(
  ask: (resolve: (result: Result) => void, reject: (cause: unknown) => void) => void,
): Promise<Result> =>
  new Promise(ask).catch((cause: unknown) => {
    throw new Refusal('the browser cannot list its files, so try "Open a folder"', { cause });
  });

async function collect(
  folder: FileSystemDirectoryEntry,
  path: string,
  files: Inside[],
): Promise<void> {
  const reader = folder.createReader();
  for (;;) {
    // They come a hundred at a time.
    const entries = await asked<FileSystemEntry[]>((...ends) => reader.readEntries(...ends));
    if (entries.length === 0) return;
    await Promise.all(
      entries
        .filter(({ name }) => !isLitter(name))
        .map(async (entry) => {
          const inner = path + entry.name;
          if (entry.isDirectory)
            return collect(entry as FileSystemDirectoryEntry, `${inner}/`, files);
          const file = await asked<File>((...ends) => (entry as FileSystemFileEntry).file(...ends));
          return requireFewMembers(files.push([inner, file]));
        }),
    );
  }
}

export const droppedFolder = (folder: FileSystemDirectoryEntry): Promise<File> =>
  about(folder.name, async () => {
    const files: Inside[] = [];
    await collect(folder, '', files);
    return packed(folder.name, files);
  });
