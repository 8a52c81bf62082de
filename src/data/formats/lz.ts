/** Decoders for the small LZ77 block formats inside Blosc. Each fills `output` exactly, or throws. */

/** Reads one block's instructions, and writes what they say. */
class Expander {
  private read = 0;
  private written = 0;

  constructor(
    private readonly input: Uint8Array,
    private readonly output: Uint8Array,
  ) {}

  get more(): boolean {
    return this.read < this.input.length;
  }

  byte(): number {
    if (!this.more) throw new Error('a compressed block ends early');
    return this.input[this.read++];
  }

  /** Little-endian. */
  integer(bytes: number): number {
    let total = 0;
    for (let i = 0; i < bytes; i++) total += this.byte() * 256 ** i;
    return total;
  }

  /** A length that has reached its field's `ceiling` goes on in the bytes that follow. */
  length(field: number, ceiling: number): number {
    let total = field;
    for (let next = field === ceiling ? 255 : 0; next === 255; total += next) next = this.byte();
    return total;
  }

  literals(count: number): void {
    if (this.read + count > this.input.length) throw new Error('a compressed block ends early');
    this.output.set(this.input.subarray(this.read, (this.read += count)), this.written);
    this.written += count;
  }

  /** Byte by byte, since a repeat may run into its own output. */
  repeat(distance: number, count: number): void {
    const { output, written } = this;
    if (distance < 1 || distance > written || written + count > output.length)
      throw new Error('a compressed block points outside itself');
    for (let at = written; at < written + count; at++) output[at] = output[at - distance];
    this.written += count;
  }

  finish(): void {
    if (this.written !== this.output.length) throw new Error('a compressed block ends early');
  }
}

export function expandLz4(input: Uint8Array, output: Uint8Array): void {
  const block = new Expander(input, output);
  while (block.more) {
    const token = block.byte();
    block.literals(block.length(token >> 4, 15));
    if (block.more) block.repeat(block.integer(2), 4 + block.length(token & 15, 15));
  }
  block.finish();
}

export function expandSnappy(input: Uint8Array, output: Uint8Array): void {
  const block = new Expander(input, output);
  // The block opens with its size, which is known already.
  while (block.byte() >= 128);
  while (block.more) {
    const token = block.byte();
    const [kind, field] = [token & 3, token >> 2];
    if (kind === 0) block.literals(1 + (field < 60 ? field : block.integer(field - 59)));
    else if (kind === 1) block.repeat(256 * (field >> 3) + block.byte(), 4 + (field & 7));
    else block.repeat(block.integer(kind === 2 ? 2 : 4), 1 + field);
  }
  block.finish();
}

/** The largest 13-bit distance, which says that 16 more bits follow. */
const FAR = 8191;

export function expandBloscLz(input: Uint8Array, output: Uint8Array): void {
  const block = new Expander(input, output);
  block.literals(1 + (block.byte() & 31));
  while (block.more) {
    const token = block.byte();
    if (token < 32) block.literals(1 + token);
    else {
      const count = 2 + block.length(token >> 5, 7);
      const near = 256 * (token & 31) + block.byte();
      block.repeat(1 + near + (near === FAR ? 256 * block.byte() + block.byte() : 0), count);
    }
  }
  block.finish();
}
