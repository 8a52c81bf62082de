/** Handing files to the user. */
import type { EventSet } from '../../results/risk';
import type { MapFormat } from '../../sharing/exports/formats';
import type { Layers } from '../../sharing/exports/layers';
import type { Exported } from '../../workers/protocol';
import { savedNow, subjectOf } from './describe';
import { fileClient } from './jobs';
import { useStore, warn } from './store';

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

/** Gives what the user should know about the file, if anything. */
function saved({ blob, warning }: Exported, name: string): string | undefined {
  saveBlob(blob, name);
  return warning;
}

export async function saveMap(
  format: MapFormat,
  which: 'analysis' | 'second',
): Promise<string | undefined> {
  const { source, seed, [which]: analysis } = get();
  if (!source || !analysis?.map) return undefined;
  const map = { ...subjectOf(source), analysis: { ...analysis, map: analysis.map }, seed };
  return saved(
    await fileClient().call('exportMap', { map, format }),
    fileName(format, which === 'second' ? 'right' : ''),
  );
}

export const saveLayers = async (
  layers: Layers,
  format: MapFormat,
  name: string,
): Promise<string | undefined> =>
  saved(await fileClient().call('exportLayers', { layers, format }), fileName(format, name));

export async function saveEvents(events: EventSet, format: MapFormat): Promise<void> {
  const { source } = get();
  if (!source) return;
  const warning = saved(
    await fileClient().call('exportEvents', { subject: subjectOf(source), events, format }),
    fileName(format, 'events'),
  );
  if (warning) warn(warning);
}

export async function saveAnalysis(withData: boolean): Promise<undefined> {
  const files = withData ? (get().source?.files ?? []) : [];
  saveBlob(
    await fileClient().call('saveAnalysis', { saved: await savedNow(), files }),
    fileName('tailmap'),
  );
}
