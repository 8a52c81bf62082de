/** Tells Tailmap's own files from data by how they begin. Light, since every drop goes through it. */
import { isAreaFile } from '../data/areas/sniff';
import { isSafetensors } from '../estimator/file';

/** The first entry of an analysis file. */
export const ANALYSIS_ENTRY = 'tailmap-analysis.json';

/** A plain zip archive ends at 4 GB. */
export const MAX_EMBEDDED_BYTES = 2e9;

export type FileKind = 'analysis' | 'estimator' | 'area' | 'data';

export async function kindOf(file: File): Promise<FileKind> {
  // What cannot be read is left to the readers of data, which say why.
  const bytes = new Uint8Array(
    await file
      .slice(0, 200)
      .arrayBuffer()
      .catch(() => new ArrayBuffer(0)),
  );
  const lead = new TextDecoder().decode(bytes);
  if (/\.tailmap$/i.test(file.name) || (lead.startsWith('PK') && lead.includes(ANALYSIS_ENTRY)))
    return 'analysis';
  if (isSafetensors(bytes) || /^\s*\{\s*"format":\s*"tailmap-/.test(lead)) return 'estimator';
  return (await isAreaFile(file)) ? 'area' : 'data';
}
