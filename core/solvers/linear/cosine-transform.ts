/**
 * Cosine and sine transforms down every column of a row-major matrix, by Makhoul's reordering (IEEE TASSP 1980) and a
 * radix-2 FFT. The left half of the columns rides in the real part and the right half in the imaginary one, and each
 * butterfly runs along a whole row.
 *
 * With θ = π·k·(2n + 1) / (2·length), `analyze` sums x[n]·cos θ over n; the others sum X[k]·cos θ or X[k]·sin θ over k.
 */
export class CosineTransform {
  private readonly work: Float64Array;
  private readonly reversed: Int32Array;
  /** Of π·k / (2·length), for k up to twice the length. */
  private readonly cos: Float64Array;
  private readonly sin: Float64Array;

  /** `length`, the number of rows, is a power of two, and `width` is even. */
  constructor(
    private readonly length: number,
    private readonly width: number,
  ) {
    this.work = new Float64Array(length * width);
    this.reversed = new Int32Array(length);
    for (let k = 1; k < length; k++) this.reversed[k] = (this.reversed[k >> 1] >> 1) | (k & 1 ? length >> 1 : 0);
    this.cos = Float64Array.from({ length: 2 * length }, (_, k) => Math.cos((Math.PI * k) / (2 * length)));
    this.sin = Float64Array.from({ length: 2 * length }, (_, k) => Math.sin((Math.PI * k) / (2 * length)));
  }

  analyze(matrix: Float64Array): void {
    const { length, width, work } = this;
    const half = width >> 1;
    for (let n = 0; n < length; n++) {
      const to = this.reversed[this.folded(n)] * width;
      for (let i = 0; i < width; i++) work[to + i] = matrix[n * width + i];
    }
    this.fft(-1);
    for (let k = 0; k < length; k++) {
      const c = this.cos[k] / 2;
      const s = this.sin[k] / 2;
      const end = k * width + half;
      for (let at = k * width, twin = ((length - k) % length) * width; at < end; at++, twin++) {
        matrix[at] = c * (work[at] + work[twin]) + s * (work[at + half] - work[twin + half]);
        matrix[at + half] = c * (work[at + half] + work[twin + half]) + s * (work[twin] - work[at]);
      }
    }
  }

  sumCosines(matrix: Float64Array): void {
    this.synthesize(matrix, false);
  }

  sumSines(matrix: Float64Array): void {
    this.synthesize(matrix, true);
  }

  /** A sum of sines is the sum of cosines with the terms reversed, and every other result negated. */
  private synthesize(matrix: Float64Array, ofSines: boolean): void {
    const { length, width, work } = this;
    const half = width >> 1;
    for (let i = 0; i < width; i++) work[i] = ofSines ? 0 : matrix[i];
    for (let k = 1; k < length; k++) {
      const c = this.cos[k] / 2;
      const s = this.sin[k] / 2;
      const at = (ofSines ? length - k : k) * width;
      const twin = length * width - at;
      const to = this.reversed[k] * width;
      for (let i = 0; i < half; i++) {
        const left = matrix[at + i];
        const leftTwin = matrix[twin + i];
        const right = matrix[at + i + half];
        const rightTwin = matrix[twin + i + half];
        work[to + i] = c * (left + rightTwin) + s * (leftTwin - right);
        work[to + i + half] = s * (left + rightTwin) + c * (right - leftTwin);
      }
    }
    this.fft(1);
    for (let n = 0; n < length; n++) {
      const from = this.folded(n) * width;
      const sign = ofSines && n & 1 ? -1 : 1;
      for (let i = 0; i < width; i++) matrix[n * width + i] = sign * work[from + i];
    }
  }

  /** Even rows ascend from the top, and odd ones from the bottom. */
  private folded(n: number): number {
    return n & 1 ? this.length - 1 - (n >> 1) : n >> 1;
  }

  private fft(direction: number): void {
    const { length, width, work } = this;
    const half = width >> 1;
    for (let span = 1; span < length; span *= 2) {
      for (let row = 0; row < length; row++) {
        if (row & span) continue;
        const angle = (row & (span - 1)) * ((2 * length) / span);
        const c = this.cos[angle];
        const s = direction * this.sin[angle];
        const end = row * width + half;
        for (let a = row * width, b = (row + span) * width; a < end; a++, b++) {
          const real = c * work[b] - s * work[b + half];
          const imaginary = s * work[b] + c * work[b + half];
          work[b] = work[a] - real;
          work[b + half] = work[a + half] - imaginary;
          work[a] += real;
          work[a + half] += imaginary;
        }
      }
    }
  }
}
