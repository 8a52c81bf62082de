/** An estimator file that the user brings. It travels and is saved as text. Light, since every drop goes through it. */
import type { LayoutKind } from '../data/dataset';
import { fromBase64, toBase64 } from '../math/base64';

export interface EstimatorFile {
  name: string;
  text: string;
}

const SAFETENSORS = 'data:application/safetensors;base64,';

/** By its first bytes: the length of a JSON header, and the start of that. */
export const isSafetensors = (lead: Uint8Array): boolean =>
  lead.subarray(0, 4).some(Boolean) &&
  !lead.subarray(4, 8).some(Boolean) &&
  String.fromCharCode(...lead.subarray(8, 10)) === '{"';

export const estimatorFileOf = (name: string, bytes: Uint8Array): EstimatorFile => ({
  name,
  text: isSafetensors(bytes) ? SAFETENSORS + toBase64(bytes) : new TextDecoder().decode(bytes),
});

export const holdsCnn = ({ text }: EstimatorFile): boolean => text.startsWith(SAFETENSORS);

export const safetensorsIn = (file: EstimatorFile): Uint8Array | undefined =>
  holdsCnn(file) ? fromBase64(file.text.slice(SAFETENSORS.length)) : undefined;

/** Undefined for a file that is no estimator, which its reader will say. */
export function layoutServedBy(file: EstimatorFile): LayoutKind | undefined {
  const format = /"format":\s*"tailmap-(station-)?estimator"/.exec(file.text);
  return format?.[1] ? 'stations' : format || holdsCnn(file) ? 'grid' : undefined;
}
