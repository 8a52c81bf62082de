/** What runs the portable kernels: this thread's WebAssembly, or a GPU. Work is written once, for either. */

/** Those in assembly/portable/programs.ts. Each one's arguments are described where it is defined. */
export type Program =
  | 'addField'
  | 'addLearned'
  | 'addStencils'
  | 'applyLayer'
  | 'centreInputs'
  | 'diagnoseWindows'
  | 'fillChunk'
  | 'layField'
  | 'markExceedances'
  | 'measureGaps'
  | 'pickWindows'
  | 'readTallies'
  | 'reportWindows'
  | 'settleWindows'
  | 'sumAlongRows'
  | 'sumDownColumns'
  | 'tallyAlongRows'
  | 'tallyDownColumns'
  | 'unfoldPatches'
  | 'weighCounts'
  | 'writeFeatures';

export interface Shader {
  code: string;
  /** Which of the program's arguments are floats. */
  floats: boolean[];
}

/** In bytes, and never 0. */
export type Address = number;

/** What outlasts a scope. An array must not change once a machine has seen it, since a GPU uploads it only once. */
export type Stored = ArrayBufferView | GPUBuffer;

/** Both numbers are multiples of four. A piece may run past the end of an array of bytes by less than that. */
export interface Piece {
  source: Stored;
  from: number;
  bytes: number;
}

export interface Machine {
  /** Whether the items of a program run at the same time. If not, small batches stay in the processor's cache. */
  readonly parallel: boolean;
  /** Whatever `work` reserves is free again afterwards, so it must not wait for anything. */
  scope: <Result>(work: () => Result) => Result;
  /** Room that holds anything, with slack for a vector that overruns. */
  reserve: (bytes: number) => Address;
  zeros: (bytes: number) => Address;
  /** A copy of an array that is needed only this once. */
  put: (array: ArrayBufferView) => Address;
  /** A copy of the pieces, one after the other. */
  gather: (pieces: readonly Piece[]) => Address;
  dispatch: (program: Program, items: number, ...given: number[]) => void;
  keep: (at: Address, bytes: number) => Stored;
  /** For what will not be gathered again. */
  release: (stored: Stored) => void;
  /** What the words hold now, though it may arrive later. */
  read: (at: Address, words: number) => Promise<Float32Array>;
}

/** A GPU's heap has a fixed size. */
export class TooLargeForGpu extends Error {}

export const roundUp = (count: number, multiple: number): number =>
  Math.ceil(count / multiple) * multiple;

export const bytesOf = (stored: Stored): number =>
  'size' in stored ? stored.size : stored.byteLength;

/** A copy of an array that will be needed again, such as weights. */
export const putLasting = (machine: Machine, source: ArrayBufferView): Address =>
  machine.gather([{ source, from: 0, bytes: roundUp(source.byteLength, 4) }]);

/** One of the records in layout.ts, from its whole numbers and its floats by place. */
export function putRecord(
  machine: Machine,
  ints: Record<number, number>,
  floats: Record<number, number> = {},
): Address {
  const words = new Int32Array(Object.keys({ ...ints, ...floats }).length);
  Object.assign(words, ints);
  Object.assign(new Float32Array(words.buffer), floats);
  return machine.put(words);
}
