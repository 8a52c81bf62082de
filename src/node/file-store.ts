/** Keeps training's simulations and checkpoints as files in one folder. */
import { mkdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Store } from '../training/store';
import { writeWhole } from './files';

export async function fileStore(folder: string): Promise<Store> {
  await mkdir(folder, { recursive: true });
  const pathOf = (key: string): string => join(folder, `${key}.f32`);
  return {
    async read(key): Promise<Float32Array | undefined> {
      try {
        return new Float32Array(new Uint8Array(await readFile(pathOf(key))).buffer);
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
        throw error;
      }
    },
    write: (key, values) => writeWhole(pathOf(key), values),
  };
}
