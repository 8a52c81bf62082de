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

/** Builds up lines as UTF-8. */
export class LineWriter {
  length = 0;
  private out = new Uint8Array(2 ** 16);

  private makeRoom(bytes: number): void {
    if (this.length + bytes <= this.out.length) return;
    const larger = new Uint8Array(2 * (this.length + bytes));
    larger.set(this.out);
    this.out = larger;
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

  /** As `numberCell` has it. */
  private number(value: number): void {
    const size = Math.abs(value);
    if (value === 0) return this.text('0');
    if (!(size > 1e-6 && size < 999_999)) return this.text(numberCell(value));
    let decimals = 0;
    while (size * POWERS[decimals] < POWERS[DIGITS - 1]) decimals++;
    let digits = (size * POWERS[decimals] + 0.5) | 0;
    for (; decimals > 0 && digits % 10 === 0; decimals--) digits = (digits / 10) | 0;
    let count = decimals + 1;
    while (count <= DIGITS && digits >= POWERS[count]) count++;
    const { out } = this;
    if (value < 0) out[this.length++] = MINUS;
    this.length += count + (decimals > 0 ? 1 : 0);
    for (let k = 0, at = this.length; k < count; k++, digits = (digits / 10) | 0) {
      if (k === decimals && k > 0) out[--at] = POINT;
      out[--at] = ZERO + (digits % 10);
    }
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
