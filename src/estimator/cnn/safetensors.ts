/** The safetensors format: the length of a JSON header in eight bytes, that header, and the tensors' bytes. */
import { product } from '../../data/cf/container';
import { Refusal } from '../../data/refusal';
import { z } from '../../data/schema';

export interface Tensor {
  shape: number[];
  values: Float32Array;
}

const count = z.int().min(0);
const entrySchema = z.object({
  dtype: z.string(),
  shape: z.array(count),
  data_offsets: z.tuple([count, count]),
});
const headerSchema = z
  .object({ __metadata__: z.record(z.string(), z.string()).default({}) })
  .catchall(entrySchema);

const TYPES: Partial<Record<string, Float32ArrayConstructor | Float64ArrayConstructor>> = {
  F32: Float32Array,
  F64: Float64Array,
};

export function readSafetensors(bytes: Uint8Array): {
  metadata: Record<string, string>;
  tensors: Map<string, Tensor>;
} {
  const start = 8 + new DataView(bytes.buffer, bytes.byteOffset).getUint32(0, true);
  const { __metadata__: metadata, ...entries } = headerSchema.parse(
    JSON.parse(new TextDecoder().decode(bytes.subarray(8, start))),
  );
  const tensors = new Map<string, Tensor>();
  for (const [name, { dtype, shape, data_offsets: offsets }] of Object.entries(entries)) {
    const [Values, stored] = [TYPES[dtype], bytes.slice(start + offsets[0], start + offsets[1])];
    if (!Values) throw new Refusal(`"${name}" is stored as ${dtype}, so save it as F32`);
    if (stored.length !== product(shape) * Values.BYTES_PER_ELEMENT)
      throw new Refusal(`"${name}" is cut short`);
    const values = Float32Array.from(new Values(stored.buffer));
    if (!values.every(Number.isFinite))
      throw new Refusal(`"${name}" has values that are not finite`);
    tensors.set(name, { shape, values });
  }
  return { metadata, tensors };
}
