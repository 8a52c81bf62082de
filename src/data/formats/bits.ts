/** Whole numbers of any width, packed with the most significant bit first. */
import { Refusal } from '../refusal';

export const TOO_FEW_BITS = 'it is damaged, since some packed values end too soon';

export class Bits {
  private at = 0;

  constructor(private readonly bytes: Uint8Array) {}

  get left(): number {
    return 8 * this.bytes.length - this.at;
  }

  read(width: number): number {
    if (width > 24) return this.read(width - 24) * 2 ** 24 + this.read(24);
    if (width > this.left) throw new Refusal(TOO_FEW_BITS);
    if (width === 0) return 0;
    const { bytes, at } = this;
    const i = Math.floor(at / 8);
    this.at += width;
    const word = (bytes[i] << 24) | (bytes[i + 1] << 16) | (bytes[i + 2] << 8) | bytes[i + 3];
    return (word << (at - 8 * i)) >>> (32 - width);
  }

  /** Counts the zeros before the next one, and passes that too. */
  unary(): number {
    const start = this.at;
    while (this.left > 0) {
      const used = this.at % 8;
      const rest = (this.bytes[(this.at - used) / 8] << used) & 255;
      this.at += rest ? Math.clz32(rest) - 23 : 8 - used;
      if (rest) return this.at - start - 1;
    }
    throw new Refusal(TOO_FEW_BITS);
  }

  /** Moves on to the start of a byte. */
  align(): void {
    this.at = 8 * Math.ceil(this.at / 8);
  }
}
