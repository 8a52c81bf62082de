/** Goes through folders and archives, however they are nested, to the files and stores inside. */
import { about } from '../../about';
import { Refusal } from '../../refusal';
import { type ByteSource, type Folder, leadOf, textOf } from '../../source';
import { isLitter, isNamedAsDocument, isSidecar } from '../companions';
import {
  MAX_FOLDER_DEPTH,
  MAX_NESTING,
  MAX_UNPACKED_BYTES,
  requireFewMembers,
  TOO_LARGE,
} from '../limits';
import { isTar, openTar } from './tar';
import { openZip } from './zip';

export interface Found {
  source: ByteSource;
  /** Whether it came out of a folder or an archive, and so was not chosen by the user. */
  member: boolean;
  /** Set for a Zarr store, whose source is only a name. */
  store?: Folder;
}

export const isZip = (lead: string): boolean =>
  ['PK\x03\x04', 'PK\x05\x06'].some((signature) => lead.startsWith(signature));

/** Zip archives that are one file of another format. */
export function zipFormatOf(zip: Folder): 'workbook' | 'document' | 'npz' | undefined {
  if (zip.list('xl/').includes('workbook.xml')) return 'workbook';
  const names = zip.list('');
  // The marks of Office and of OpenDocument.
  if (names.includes('[Content_Types].xml') || names.includes('mimetype')) return 'document';
  if (names.length === 0 || !names.every((name) => name.endsWith('.npy'))) return undefined;
  // Names that differ only in their numbers are the parts of a series, unless NumPy gave them.
  const stems = new Set(names.map((name) => name.replace(/\d+/g, '')));
  return names.length > 1 && stems.size === 1 && !stems.has('arr_.npy') ? undefined : 'npz';
}

const within = (folder: Folder, path: string): Folder => ({
  list: (inner) => folder.list(path + inner),
  file: (inner) => folder.file(path + inner),
});

function isArray(folder: Folder, path: string): boolean {
  const node = folder.file(`${path}zarr.json`);
  return node
    ? !/"node_type":\s*"group"/.test(textOf(node))
    : Boolean(folder.file(`${path}.zarray`));
}

/** Zarr's arrays may also lie side by side without a group. */
function isStore(folder: Folder, names: string[]): boolean {
  if (['.zgroup', '.zarray', '.zmetadata', 'zarr.json'].some((mark) => names.includes(mark)))
    return true;
  const shown = names.filter((name) => !/^(\.|__MACOSX)/.test(name) && !isNamedAsDocument(name));
  return shown.length > 0 && shown.every((name) => name.endsWith('/') && isArray(folder, name));
}

class Expansion {
  readonly found: Found[] = [];
  private members = 0;
  private unpackedBytes = 0;

  private count({ packed, size }: ByteSource): void {
    if (packed) this.unpackedBytes += size;
    if (this.unpackedBytes > MAX_UNPACKED_BYTES)
      throw new Refusal(
        this.found.length > 0 ? `with the files before it, ${TOO_LARGE}` : TOO_LARGE,
      );
  }

  /** All are counted before any is unpacked. */
  private filesIn(folder: Folder, holder: ByteSource, depth: number): Found[] {
    if (depth > MAX_FOLDER_DEPTH)
      throw new Refusal(`its folders are more than ${MAX_FOLDER_DEPTH} deep`);
    const names = folder.list('');
    if (isStore(folder, names)) return [{ source: holder, member: true, store: folder }];
    requireFewMembers((this.members += names.length));
    return names.sort().flatMap((name): Found[] => {
      if (isLitter(name)) return [];
      if (name.endsWith('/')) {
        const inner = { ...holder, name: `${holder.name}/${name.slice(0, -1)}` };
        return this.filesIn(within(folder, name), inner, depth + 1);
      }
      const file = folder.file(name);
      if (!file) return [];
      this.count(file);
      return [{ source: { ...file, listsSites: holder.listsSites }, member: true }];
    });
  }

  /** Undefined for a file that holds no others. */
  private async inside({ source, member, store }: Found): Promise<Found[] | undefined> {
    if (store || source.remote) return undefined;
    let { folder } = source;
    if (!folder) {
      const lead = leadOf(source, 4);
      if (lead.startsWith('\x1f\x8b\x08')) {
        const unpacked = (await import('./gzip')).gunzip(source);
        this.count(unpacked);
        return [{ source: unpacked, member }];
      }
      if (isSidecar(source.name)) return undefined;
      if (isZip(lead)) {
        folder = openZip(source);
        if (zipFormatOf(folder)) return undefined;
      } else if (isTar(source)) folder = openTar(source);
      else return undefined;
    }
    const files = this.filesIn(folder, source, 0);
    if (files.length === 0 && !member) throw new Refusal('it holds no files');
    // A store that is all there is goes by the name of what holds it.
    return files.length === 1 && files[0].store ? [{ ...files[0], source }] : files;
  }

  async add(file: Found, nesting: number): Promise<void> {
    const inner = await about(file.source.name, () => {
      if (nesting <= MAX_NESTING) return this.inside(file);
      throw new Refusal(`it lies within more than ${MAX_NESTING} archives, so unpack them first`);
    });
    if (!inner) this.found.push(file);
    for (const each of inner ?? []) await this.add(each, nesting + 1);
  }
}

export async function expand(sources: ByteSource[]): Promise<Found[]> {
  const expansion = new Expansion();
  for (const source of sources) await expansion.add({ source, member: false }, 0);
  return expansion.found;
}
