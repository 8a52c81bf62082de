/** An archive's flat list of members as a folder. */
import { Refusal } from '../../refusal';
import type { ByteSource, Folder } from '../../source';
import { MAX_FOLDER_DEPTH } from '../limits';

/** `open` is given the name that the member goes by. */
export type Member = [path: string, open: (name: string) => ByteSource];

/** Older archives have a byte to a character, and their names must not collapse into one. */
export function decodeName(bytes: Uint8Array, highCharacter: (byte: number) => string): string {
  const text = new TextDecoder().decode(bytes);
  return text.includes('\uFFFD')
    ? Array.from(bytes, (byte) =>
        byte < 128 ? String.fromCharCode(byte) : highCharacter(byte),
      ).join('')
    : text;
}

export const tidyPath = (path: string): string =>
  path
    .split(/[\\/]/)
    .filter((part) => part !== '' && part !== '.')
    .join('/');

/** Of two members with one path the later counts, as when an archive was added to. */
export function folderOf(archive: string, members: Member[]): Folder {
  const files = new Map(members.map(([path, open]) => [tidyPath(path), open]));
  files.delete('');
  const inside = new Map<string, Set<string>>();
  for (const path of files.keys()) {
    const names = path.split(/(?<=\/)/);
    if (names.length > MAX_FOLDER_DEPTH)
      throw new Refusal(`its folders are more than ${MAX_FOLDER_DEPTH} deep`);
    let parent = '';
    for (const name of names) {
      inside.set(parent, (inside.get(parent) ?? new Set<string>()).add(name));
      parent += name;
    }
  }
  return {
    list: (path) => [...(inside.get(path) ?? [])],
    file: (path) => files.get(path)?.(`${archive}/${path}`),
  };
}
