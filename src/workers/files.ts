/** The worker's calls that write files, and read Tailmap's own. */
import { digestOfSource } from '../data/digest';
import { messageOf, Refusal } from '../data/refusal';
import type { ByteSource } from '../data/source';
import { readAnalysisFile, writeAnalysisFile } from '../sharing/analysis-file';
import { writeEvents } from '../sharing/exports/events';
import { writeMap, type Written } from '../sharing/exports/files';
import { writeLayers } from '../sharing/exports/layers';
import type { Handlers } from './handlers';
import { type FileCalls, type Exported } from './protocol';
import { sourceOf } from './source';

const exported = ({ pieces, warning }: Written): Exported => ({
  blob: new Blob([...pieces]),
  warning,
});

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
  exportMap: ({ map, format }) => exported(writeMap(map, format)),
  exportLayers: ({ layers, format }) => exported(writeLayers(layers, format)),
  exportEvents: ({ subject, events, format }) => exported(writeEvents(subject, events, format)),
  async readArea({ file, companions, layout }) {
    const beside = (name: string): ByteSource | undefined =>
      companions
        .filter((other) => other.name === name)
        .map(sourceOf)
        .at(0);
    return (await import('../data/areas/read')).readArea({ ...sourceOf(file), beside }, layout);
  },
  saveAnalysis: ({ saved, files }) => writeAnalysisFile(saved, files),
  readAnalysis: (file) => readAnalysisFile(file.name, file),
};
