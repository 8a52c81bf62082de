/**
 * The machine on a WebGPU device. One buffer is its heap, and all that a scope does goes to the queue
 * in order when it ends. It asks for nothing beyond WebGPU's default limits.
 */
import shaders from 'virtual:shaders';
import {
  type Address,
  type Machine,
  type Piece,
  type Program,
  roundUp,
  type Stored,
  TooLargeForGpu,
} from './machine';

/** WebGPU's default limits on a storage binding, on workgroups along an axis, and on the offsets of uniforms. */
const [HEAP_BYTES, MOST_GROUPS, GIVEN_BYTES] = [2 ** 27, 65_535, 256];
const WORKGROUP = 64;
/** Dispatches in one submission. */
const MOST_DISPATCHES = 256;

/** All that has crossed between the processor and the device. */
export interface Traffic {
  bytesUp: number;
  bytesDown: number;
  dispatches: number;
  readBacks: number;
}

const noTraffic = (): Traffic => ({ bytesUp: 0, bytesDown: 0, dispatches: 0, readBacks: 0 });

export class Gpu implements Machine {
  readonly parallel = true;
  private traffic = noTraffic();
  private readonly heap: GPUBuffer;
  private readonly given: GPUBuffer;
  private readonly layout: GPUPipelineLayout;
  private readonly bindings: GPUBindGroup;
  private readonly pipelines = new Map<Program, GPUComputePipeline>();
  private readonly uploaded = new WeakMap<ArrayBufferView, GPUBuffer>();
  private encoder?: GPUCommandEncoder;
  private encoded = 0;
  private top = GIVEN_BYTES;

  constructor(readonly device: GPUDevice) {
    this.heap = this.bufferOf(HEAP_BYTES, GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_SRC);
    this.given = this.bufferOf(GIVEN_BYTES * MOST_DISPATCHES, GPUBufferUsage.UNIFORM);
    const visibility = GPUShaderStage.COMPUTE;
    const group = device.createBindGroupLayout({
      entries: [
        { binding: 0, visibility, buffer: { type: 'storage' } },
        { binding: 1, visibility, buffer: { type: 'uniform', hasDynamicOffset: true } },
      ],
    });
    this.layout = device.createPipelineLayout({ bindGroupLayouts: [group] });
    this.bindings = device.createBindGroup({
      layout: group,
      entries: [
        { binding: 0, resource: { buffer: this.heap } },
        { binding: 1, resource: { buffer: this.given, size: GIVEN_BYTES } },
      ],
    });
  }

  private bufferOf(size: number, usage: number): GPUBuffer {
    return this.device.createBuffer({ size, usage: usage | GPUBufferUsage.COPY_DST });
  }

  private get commands(): GPUCommandEncoder {
    return (this.encoder ??= this.device.createCommandEncoder());
  }

  /** Writes to a buffer overtake commands that are not yet submitted, so this must come before any room is used again. */
  private submit(): void {
    if (this.encoder) this.device.queue.submit([this.encoder.finish()]);
    [this.encoder, this.encoded] = [undefined, 0];
  }

  private write(
    buffer: GPUBuffer,
    at: number,
    { buffer: source, byteOffset, byteLength }: ArrayBufferView,
  ): void {
    let bytes = new Uint8Array(source as ArrayBuffer, byteOffset, byteLength);
    if (byteLength % 4 !== 0) {
      const padded = new Uint8Array(roundUp(byteLength, 4));
      padded.set(bytes);
      bytes = padded;
    }
    this.device.queue.writeBuffer(buffer, at, bytes);
    this.traffic.bytesUp += bytes.length;
  }

  private onDevice(source: Stored): GPUBuffer {
    if (!ArrayBuffer.isView(source)) return source;
    let buffer = this.uploaded.get(source);
    if (buffer) return buffer;
    if (source.byteLength > HEAP_BYTES) throw new TooLargeForGpu();
    buffer = this.bufferOf(roundUp(source.byteLength, 4), GPUBufferUsage.COPY_SRC);
    this.write(buffer, 0, source);
    this.uploaded.set(source, buffer);
    return buffer;
  }

  private pipelineOf(program: Program): GPUComputePipeline {
    const pipeline =
      this.pipelines.get(program) ??
      this.device.createComputePipeline({
        label: program,
        layout: this.layout,
        compute: {
          module: this.device.createShaderModule({ code: shaders[program].code }),
          entryPoint: 'main',
          constants: { WORKGROUP },
        },
      });
    this.pipelines.set(program, pipeline);
    return pipeline;
  }

  /** Since the last call. */
  takeTraffic(): Traffic {
    const { traffic } = this;
    this.traffic = noTraffic();
    return traffic;
  }

  scope<Result>(work: () => Result): Result {
    const { top } = this;
    try {
      return work();
    } finally {
      this.submit();
      this.top = top;
    }
  }

  reserve(bytes: number): Address {
    const at = roundUp(this.top, 64);
    if (at + bytes + 16 > HEAP_BYTES) throw new TooLargeForGpu();
    this.top = at + bytes + 16;
    return at;
  }

  zeros(bytes: number): Address {
    const at = this.reserve(bytes);
    this.commands.clearBuffer(this.heap, at, bytes);
    return at;
  }

  put(array: ArrayBufferView): Address {
    const at = this.reserve(array.byteLength);
    if (array.byteLength > 0) this.write(this.heap, at, array);
    return at;
  }

  gather(pieces: readonly Piece[]): Address {
    const at = this.reserve(pieces.reduce((sum, { bytes }) => sum + bytes, 0));
    let next = at;
    for (const { source, from, bytes } of pieces) {
      if (bytes > 0)
        this.commands.copyBufferToBuffer(this.onDevice(source), from, this.heap, next, bytes);
      next += bytes;
    }
    return at;
  }

  dispatch(program: Program, items: number, ...given: number[]): void {
    if (items === 0) return;
    if (this.encoded === MOST_DISPATCHES) this.submit();
    const [words, offset] = [Int32Array.of(items, ...given), GIVEN_BYTES * this.encoded++];
    const floats = new Float32Array(words.buffer);
    shaders[program].floats.forEach((float, k) => float && (floats[k + 1] = given[k]));
    this.write(this.given, offset, words);
    const groups = Math.ceil(items / WORKGROUP);
    const rows = Math.ceil(groups / MOST_GROUPS);
    const pass = this.commands.beginComputePass();
    pass.setPipeline(this.pipelineOf(program));
    pass.setBindGroup(0, this.bindings, [offset]);
    pass.dispatchWorkgroups(Math.ceil(groups / rows), rows);
    pass.end();
    this.traffic.dispatches++;
  }

  keep(at: Address, bytes: number, usage: number = GPUBufferUsage.COPY_SRC): GPUBuffer {
    const buffer = this.bufferOf(bytes, usage);
    this.commands.copyBufferToBuffer(this.heap, at, buffer, 0, bytes);
    return buffer;
  }

  release(stored: Stored): void {
    this.submit();
    if (!ArrayBuffer.isView(stored)) return stored.destroy();
    this.uploaded.get(stored)?.destroy();
    this.uploaded.delete(stored);
  }

  async read(at: Address, words: number): Promise<Float32Array> {
    const buffer = this.keep(at, 4 * words, GPUBufferUsage.MAP_READ);
    this.submit();
    this.traffic.bytesDown += 4 * words;
    this.traffic.readBacks++;
    try {
      await buffer.mapAsync(GPUMapMode.READ);
      return new Float32Array(buffer.getMappedRange().slice(0));
    } finally {
      buffer.destroy();
    }
  }
}
