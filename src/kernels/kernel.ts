/** Starts the WebAssembly in assembly/, and lends out its memory. */
import binary from 'virtual:kernels';
import { fromBase64 } from '../math/base64';
import { type Address, type Machine, type Piece, type Program, roundUp } from './machine';

type Name =
  | Program
  | 'combineRows'
  | 'decodeValues'
  | 'describeNeighbourhoods'
  | 'equalPairs'
  | 'factorRows'
  | 'gatherSites'
  | 'heapBase'
  | 'inflate'
  | 'invertRows'
  | 'maskValues'
  | 'multiplyRows'
  | 'openPass'
  | 'openRanks'
  | 'pairsWithin'
  | 'passBackward'
  | 'passForward'
  | 'rankSite'
  | 'subtractTerms'
  | 'sumMoments'
  | 'unshuffle'
  | 'widenEnds';

/** Each function's arguments are described where it is defined. */
type Exports = Record<Name, (...numbers: number[]) => number> & { memory: WebAssembly.Memory };

const PAGE = 65536;

export class Kernel implements Machine {
  readonly parallel = false;
  readonly run: Exports;
  private top: number;

  constructor() {
    const bytes = fromBase64(binary);
    if (!WebAssembly.validate(bytes))
      throw new Error('This browser lacks WebAssembly SIMD, so update it to use Tailmap.');
    this.run = new WebAssembly.Instance(new WebAssembly.Module(bytes)).exports as Exports;
    this.top = this.run.heapBase();
  }

  scope<Result>(work: () => Result): Result {
    const { top } = this;
    try {
      return work();
    } finally {
      this.top = top;
    }
  }

  /** It may invalidate views. */
  reserve(bytes: number): Address {
    const at = roundUp(this.top, 64);
    this.top = at + bytes + 16;
    const lacking = this.top - this.run.memory.buffer.byteLength;
    if (lacking > 0) this.run.memory.grow(Math.ceil(lacking / PAGE) + 16);
    return at;
  }

  zeros(bytes: number): Address {
    const at = this.reserve(bytes);
    this.bytes(at, bytes).fill(0);
    return at;
  }

  put(source: ArrayBufferView): Address {
    return this.gather([{ source, from: 0, bytes: source.byteLength }]);
  }

  gather(pieces: readonly Piece[]): Address {
    const at = this.reserve(pieces.reduce((sum, { bytes }) => sum + bytes, 0));
    const memory = new Uint8Array(this.run.memory.buffer);
    let next = at;
    for (const { source, from, bytes } of pieces) {
      const { buffer, byteOffset, byteLength } = source as ArrayBufferView;
      memory.set(
        new Uint8Array(buffer, byteOffset + from, Math.min(bytes, byteLength - from)),
        next,
      );
      next += bytes;
    }
    return at;
  }

  dispatch(program: Program, items: number, ...given: number[]): void {
    this.run[program](0, items, ...given);
  }

  keep(at: Address, bytes: number): Float32Array {
    return this.floats(at, bytes / 4).slice();
  }

  release(): void {
    // Its arrays are ordinary ones, which need nothing.
  }

  read(at: Address, words: number): Promise<Float32Array> {
    return Promise.resolve(this.keep(at, 4 * words));
  }

  bytes(at: Address, length: number): Uint8Array {
    return new Uint8Array(this.run.memory.buffer, at, length);
  }

  floats(at: number, length: number): Float32Array {
    return new Float32Array(this.run.memory.buffer, at, length);
  }

  doubles(at: number, length: number): Float64Array {
    return new Float64Array(this.run.memory.buffer, at, length);
  }
}

let started: Kernel | undefined;

/** This thread's own. */
export const theKernel = (): Kernel => (started ??= new Kernel());

export const inKernel = <Result>(work: (kernel: Kernel) => Result): Result =>
  theKernel().scope(() => work(theKernel()));
