/** Handing files to the user. */
import type { MapFormat } from '../../sharing/exports/formats';
import { savedNow, subjectOf } from './describe';
import { fileClient } from './jobs';
import { useStore } from './store';

const { getState: get } = useStore;

/** As in "tailmap-rain-chi.svg". */
export function fileName(extension: string, ...parts: string[]): string {
  const words = ['tailmap', get().source?.variable.name ?? '', ...parts]
    .join(' ')
    .match(/[\p{L}\p{N}_]+/gu);
  return `${words?.join('-').slice(0, 100)}.${extension}`;
}

export function saveBlob(blob: Blob, name: string): void {
  const link = document.createElement('a');
  link.href = URL.createObjectURL(blob);
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** Resolves to what the user should know about the file, if anything. */
export async function saveMap(
  format: MapFormat,
  which: 'analysis' | 'second',
): Promise<string | undefined> {
  const { source, seed, [which]: analysis } = get();
  if (!source || !analysis?.map) return undefined;
  const map = { ...subjectOf(source), analysis: { ...analysis, map: analysis.map }, seed };
  const { blob, warning } = await fileClient().call('exportMap', { map, format });
  saveBlob(blob, fileName(format, which === 'second' ? 'right' : ''));
  return warning;
}

export async function saveAnalysis(withData: boolean): Promise<undefined> {
  const saved = await savedNow();
  const files = withData ? (get().source?.files ?? []) : [];
  saveBlob(await fileClient().call('saveAnalysis', { saved, files }), fileName('tailmap'));
}
