/** The worker's calls that write files, and read Tailmap's own. */
import { digestOfSource } from '../data/digest';
import { messageOf, Refusal } from '../data/refusal';
import { readAnalysisFile, writeAnalysisFile } from '../sharing/analysis-file';
import { writeMap } from '../sharing/exports/files';
import type { Handlers } from './handlers';
import type { FileCalls } from './protocol';
import { sourceOf } from './source';

export const fileHandlers: Handlers<keyof FileCalls> = {
  async identify(file, { checkpoint }) {
    const { name, size } = file;
    const between = (done: number): Promise<void> =>
      checkpoint({ phase: 'Checking', done, total: size });
    const sha256 = await digestOfSource(sourceOf(file), between).catch((cause: unknown) => {
      throw new Refusal(`${name} cannot be read: ${messageOf(cause)}.`, { cause });
    });
    return { name, size, sha256 };
  },
  exportMap({ map, format }) {
    const { pieces, warning } = writeMap(map, format);
    return { blob: new Blob([...pieces]), warning };
  },
  saveAnalysis: ({ saved, files }) => writeAnalysisFile(saved, files),
  readAnalysis: (file) => readAnalysisFile(file.name, file),
};
