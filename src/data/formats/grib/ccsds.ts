/** Template 5.42, as ECMWF uses: the adaptive Rice coding of CCSDS 121.0-B. */
import { Bits } from '../bits';
import { damaged, type Section } from './field';
import { constant, scalerOf, type Scaling, type Unpack } from './packing';

const FLAG = { signed: 1, predicted: 8, restricted: 16, padded: 32 };
/** Runs of zero blocks do not cross a multiple of this. */
const SEGMENT = 64;

interface Coding {
  bits: number;
  /** Of the number that says how a block is coded. */
  optionBits: number;
  blockSize: number;
  /** Blocks from one reference sample to the next. */
  interval: number;
  predicted: boolean;
}

/** Fills `out`, which starts as zeros, with at least `wanted` samples of one interval. */
function readInterval(stream: Bits, coding: Coding, out: Uint32Array, wanted: number): void {
  const { bits, optionBits, blockSize, interval, predicted } = coding;
  for (let block = 0; block * blockSize < wanted; block++) {
    const option = stream.read(optionBits);
    const paired = option === 0 && stream.read(1) === 1;
    let at = block * blockSize;
    const end = at + blockSize;
    if (predicted && block === 0) out[at++] = stream.read(bits);
    if (option === 2 ** optionBits - 1) {
      while (at < end) out[at++] = stream.read(bits);
    } else if (option > 0) {
      const [low, weight] = [option - 1, 2 ** (option - 1)];
      for (let i = at; i < end; i++) out[i] = stream.unary() * weight;
      for (let i = at; i < end; i++) out[i] += stream.read(low);
    } else if (paired) {
      while (at < end) {
        const code = stream.unary();
        const sum = Math.floor((Math.sqrt(8 * code + 1) - 1) / 2);
        const second = code - (sum * (sum + 1)) / 2;
        if (at % 2 === 0) out[at++] = sum - second;
        out[at++] = second;
      }
    } else {
      // The fifth code stands for the rest of the segment.
      const code = stream.unary() + 1;
      const rest = Math.min(interval - block, SEGMENT - (block % SEGMENT));
      block += (code === 5 ? rest : code > 5 ? code - 1 : code) - 1;
    }
  }
}

/** Differences are folded to be positive, while there is room on both sides of the last sample. */
function unfold(last: number, folded: number, most: number): number {
  const room = Math.min(last, most - last);
  if (folded > 2 * room) return room === last ? folded : most - folded;
  return last + (folded % 2 ? -(folded + 1) / 2 : folded / 2);
}

export function ccsds(scaling: Scaling, template: Section): Unpack {
  const { bits } = scaling;
  const [flags, blockSize, interval] = [
    template.whole(22),
    template.whole(23),
    template.whole(24, 2),
  ];
  const few = flags & FLAG.restricted && bits <= 4;
  const optionBits = few ? Math.ceil(bits / 2) : bits > 16 ? 5 : bits > 8 ? 4 : 3;
  const coding = { bits, optionBits, blockSize, interval, predicted: (flags & FLAG.predicted) > 0 };

  return (data, count) => {
    if (bits === 0) return constant(scaling, count);
    if (bits > 32 || flags & FLAG.signed || blockSize % 2 || blockSize * interval === 0)
      throw damaged('impossible settings for CCSDS');
    const [stream, scale, most] = [new Bits(data), scalerOf(scaling), 2 ** bits - 1];
    const values = new Float32Array(count);
    const samples = new Uint32Array(Math.min(blockSize * interval, count + blockSize));
    for (let first = 0; first < count; first += samples.length) {
      const wanted = Math.min(samples.length, count - first);
      readInterval(stream, coding, samples.fill(0), wanted);
      if (flags & FLAG.padded) stream.align();
      for (let i = 0, last = 0; i < wanted; i++) {
        last = coding.predicted && i > 0 ? unfold(last, samples[i], most) : samples[i];
        values[first + i] = scale(last);
      }
    }
    return values;
  };
}
