/** Sums over rectangles of a grid in constant time, by a summed-area table in double precision or whole numbers. */
export class BoxSums {
  /** Takes over `table`: rows of `width` cells, each holding `channels` values. */
  constructor(
    private readonly table: Float64Array | Int32Array,
    private readonly width: number,
    private readonly channels: number,
  ) {
    const stride = width * channels;
    for (let row = 0; row < table.length; row += stride) {
      for (let i = row + channels; i < row + stride; i++) table[i] += table[i - channels];
      if (row > 0) for (let i = row; i < row + stride; i++) table[i] += table[i - stride];
    }
  }

  /** Writes each channel's sum over columns x0 to x1 and rows y0 to y1, each without its end. */
  read(x0: number, x1: number, y0: number, y1: number, out: Float64Array | Int32Array): void {
    if (x1 <= x0 || y1 <= y0) {
      out.fill(0, 0, this.channels);
      return;
    }
    const { table, width, channels } = this;
    const across = (x1 - x0) * channels;
    const top = ((y1 - 1) * width + x1 - 1) * channels;
    const bottom = ((y0 - 1) * width + x1 - 1) * channels;
    for (let c = 0; c < channels; c++) {
      let sum = table[top + c];
      if (x0 > 0) sum -= table[top - across + c];
      if (y0 > 0) sum -= table[bottom + c];
      if (x0 > 0 && y0 > 0) sum += table[bottom - across + c];
      out[c] = sum;
    }
  }
}
