/** Numbers as text. A map has millions, and making a string of each would take a third of its time. */

const DIGITS = 6;

/** R and pandas both read Inf. */
export function numberCell(value: number | undefined, digits: number = DIGITS): string {
  if (value === undefined || Number.isNaN(value)) return '';
  return Number.isFinite(value)
    ? String(Number(value.toPrecision(digits)))
    : value > 0
      ? 'Inf'
      : '-Inf';
}

const encoder = new TextEncoder();
export const encoded = (text: string): Uint8Array => encoder.encode(text);

const [COMMA, MINUS, POINT, ZERO] = encoded(',-.0');

/** A single-precision number times any of these is exact. */
const POWERS = Float64Array.from({ length: 12 }, (_, k) => 10 ** k);
const LONGEST_CELL = 32;

/** The characters of 000 to 999, as little-endian words, and how many zeros each ends in. */
const TRIPLES = Uint32Array.from({ length: 1000 }, (_, k) =>
  encoded(String(k).padStart(3, '0')).reduceRight((word, byte) => 256 * word + byte),
);
const ZEROS = Uint8Array.from(
  TRIPLES,
  (_, k) => Number(k % 10 === 0) + Number(k % 100 === 0) + Number(k === 0),
);
const NOUGHTS = 0x01010101 * ZERO;

/** Builds up lines as UTF-8. */
export class LineWriter {
  length = 0;
  private out = new Uint8Array(2 ** 16);
  private words = new DataView(this.out.buffer);

  private makeRoom(bytes: number): void {
    if (this.length + bytes <= this.out.length) return;
    const larger = new Uint8Array(2 * (this.length + bytes));
    larger.set(this.out);
    [this.out, this.words] = [larger, new DataView(larger.buffer)];
  }

  bytes(bytes: Uint8Array): void {
    this.makeRoom(bytes.length);
    this.out.set(bytes, this.length);
    this.length += bytes.length;
  }

  text(text: string): void {
    this.makeRoom(text.length);
    for (let i = 0; i < text.length; i++) {
      if (text.charCodeAt(i) > 127) return this.bytes(encoded(text.slice(i)));
      this.out[this.length++] = text.charCodeAt(i);
    }
  }

  /** As `numberCell` has it. It writes more than it keeps, since loops of random length would cost most of the time. */
  private number(value: number): void {
    const size = Math.abs(value);
    if (value === 0) return this.text('0');
    if (!(size > 1e-6 && size < 999_999)) return this.text(numberCell(value));
    // How many digits stand before the point, or less that many zeros after it.
    let whole = size < 1 ? 0 : 1;
    while (size >= POWERS[whole]) whole++;
    while (size * POWERS[DIGITS - whole] < POWERS[DIGITS - 1]) whole--;
    let digits = (size * POWERS[DIGITS - whole] + 0.5) | 0;
    if (digits === POWERS[DIGITS]) {
      digits = (digits / 10) | 0;
      whole++;
    }
    const high = (digits / 1000) | 0;
    const low = digits - 1000 * high;
    const kept = DIGITS - (low === 0 ? 3 + ZEROS[high] : ZEROS[low]);
    const { out, words } = this;
    out[this.length] = MINUS;
    const start = this.length + Number(value < 0);
    words.setUint32(start, NOUGHTS, true);
    words.setUint32(start + 4, NOUGHTS, true);
    const first = start + (whole > 0 ? 1 : 2 - whole);
    words.setUint32(first, TRIPLES[high], true);
    words.setUint32(first + 3, TRIPLES[low], true);
    for (let k = 0; k < whole; k++) out[start + k] = out[first + k];
    out[start + Math.max(whole, 1)] = POINT;
    this.length = kept > whole ? first + kept : start + whole;
  }

  /** Each column's value at `row`, after a comma. */
  cells(columns: readonly (Float32Array | undefined)[], row: number): void {
    this.makeRoom(LONGEST_CELL * columns.length);
    for (const column of columns) {
      this.out[this.length++] = COMMA;
      if (column) this.number(column[row]);
    }
  }

  /** All since the last call. */
  take(): Uint8Array<ArrayBuffer> {
    const { length } = this;
    this.length = 0;
    return this.out.slice(0, length);
  }
}
