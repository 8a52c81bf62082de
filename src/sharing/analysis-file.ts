/** The analysis file: a zip archive of one JSON document and, if wanted, the data. See docs/sharing.md. */
import { Zip, ZipPassThrough } from 'fflate';
import { unzipRaw } from 'unzipit';
import { digestOf } from '../data/digest';
import { Refusal } from '../data/refusal';
import { z } from '../data/schema';
import { toBase64 } from '../math/base64';
import { ANALYSIS_ENTRY, MAX_EMBEDDED_BYTES } from './kinds';
import { INFINITE } from './opinion-schema';
import { type Saved, savedSchema } from './saved';

const FORMAT = 'tailmap-analysis';
const VERSION = 6;
const CHECKSUM_ENTRY = `${ANALYSIS_ENTRY}.sha256`;
const PIECE = 2 ** 22;

const dataEntry = (index: number): string => `data/${index + 1}`;

/** `files` are those that the description lists, in its order, or none. */
export async function writeAnalysisFile(saved: Saved, files: readonly File[]): Promise<Blob> {
  if (files.reduce((sum, { size }) => sum + size, 0) > MAX_EMBEDDED_BYTES)
    throw new Refusal(
      `The data are over ${MAX_EMBEDDED_BYTES / 1e9} GB, so save the analysis without them.`,
    );
  const parts: Blob[] = [];
  const zip = new Zip((error, piece) => {
    if (error) throw error;
    parts.push(new Blob([new Uint8Array(piece)]));
  });
  const add = (entry: ZipPassThrough): ZipPassThrough => (zip.add(entry), entry);
  const encode = (_: string, value: unknown): unknown =>
    ArrayBuffer.isView(value) ? toBase64(value) : value === Infinity ? INFINITE : value;
  const json = new TextEncoder().encode(
    JSON.stringify({ format: FORMAT, version: VERSION, ...saved }, encode),
  );
  add(new ZipPassThrough(ANALYSIS_ENTRY)).push(json, true);
  add(new ZipPassThrough(CHECKSUM_ENTRY)).push(new TextEncoder().encode(digestOf(json)), true);
  for (const [index, file] of files.entries()) {
    const entry = add(new ZipPassThrough(dataEntry(index)));
    for (let at = 0; at <= file.size; at += PIECE)
      entry.push(
        new Uint8Array(await file.slice(at, at + PIECE).arrayBuffer()),
        at + PIECE > file.size,
      );
  }
  zip.end();
  return new Blob(parts, { type: 'application/zip' });
}

/** The data are not checked here, but like any others against the description's hashes. */
export async function readAnalysisFile(
  name: string,
  content: Blob,
): Promise<Saved & { files?: File[] }> {
  try {
    const entries = new Map((await unzipRaw(content)).entries.map((entry) => [entry.name, entry]));
    const json = new Uint8Array(
      (await entries.get(ANALYSIS_ENTRY)?.arrayBuffer()) ?? new ArrayBuffer(0),
    );
    const parsed: unknown = JSON.parse(new TextDecoder().decode(json));
    const { version } = z
      .object({ format: z.literal(FORMAT), version: z.int().min(1) })
      .parse(parsed);
    if (version <= VERSION) {
      if ((await entries.get(CHECKSUM_ENTRY)?.text()) !== digestOf(json))
        throw new Error('The checksum differs.');
      const saved = savedSchema.parse(parsed);
      const { data } = saved.description;
      const files: File[] = [];
      for (const [index, identity] of ('files' in data ? data.files : []).entries()) {
        const entry = entries.get(dataEntry(index));
        if (entry) files.push(new File([await entry.blob()], identity.name));
      }
      return { ...saved, files: files.length > 0 ? files : undefined };
    }
  } catch (cause) {
    throw new Refusal(`${name} is a damaged or incomplete analysis file, so ask for it again.`, {
      cause,
    });
  }
  throw new Refusal(`${name} was written by a newer Tailmap, so update this one to open it.`);
}
