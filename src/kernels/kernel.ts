/** Starts the WebAssembly in assembly/, and lends out its memory. */
import binary from 'virtual:kernels';
import { fromBase64 } from '../math/base64';

type Name =
  | 'addCells'
  | 'addLearned'
  | 'addStencilRow'
  | 'centreInputs'
  | 'decodeValues'
  | 'dense'
  | 'describeRow'
  | 'drawIntervals'
  | 'drawsSpace'
  | 'fillChunk'
  | 'heapBase'
  | 'openRanks'
  | 'openScene'
  | 'rankSite'
  | 'readWindow'
  | 'writeFeatures';

/** Each function's arguments are described where it is defined. */
type Exports = Record<Name, (...numbers: number[]) => number> & { memory: WebAssembly.Memory };

const PAGE = 65536;

export class Kernel {
  readonly run: Exports;
  /** The functions behind assembly/surfaces.ts, set by whoever uses that. */
  surfaces: ((x: number, y: number) => number)[] = [];
  private top: number;

  constructor() {
    const bytes = fromBase64(binary);
    if (!WebAssembly.validate(bytes))
      throw new Error('This browser lacks WebAssembly SIMD, so update it to use Tailmap.');
    const surfaceAt = (table: number, x: number, y: number): number => this.surfaces[table](x, y);
    this.run = new WebAssembly.Instance(new WebAssembly.Module(bytes), { surfaces: { surfaceAt } })
      .exports as Exports;
    this.top = this.run.heapBase();
  }

  /** Whatever `work` reserves is free again afterwards, so it must not wait for anything. */
  scope<Result>(work: () => Result): Result {
    const { top } = this;
    try {
      return work();
    } finally {
      this.top = top;
    }
  }

  /** The address of `bytes` that hold anything, with slack for a vector that overruns. It may invalidate views. */
  reserve(bytes: number): number {
    const at = Math.ceil(this.top / 64) * 64;
    this.top = at + bytes + 16;
    const lacking = this.top - this.run.memory.buffer.byteLength;
    if (lacking > 0) this.run.memory.grow(Math.ceil(lacking / PAGE) + 16);
    return at;
  }

  /** The address of a copy. */
  put({ buffer, byteOffset, byteLength }: ArrayBufferView): number {
    const at = this.reserve(byteLength);
    new Uint8Array(this.run.memory.buffer, at).set(new Uint8Array(buffer, byteOffset, byteLength));
    return at;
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
