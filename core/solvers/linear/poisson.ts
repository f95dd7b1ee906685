import { CosineTransform } from "./cosine-transform.ts";

/** Solves ∇²ψ = mean(ρ) − ρ on a grid of bins with no flux through its edges, for the field −∇ψ at their centres. */
export class PoissonSolver {
  /** By `row * columns + column`, in the unit of `width` and `height` times that of the density. */
  readonly fieldX: Float64Array;
  readonly fieldY: Float64Array;
  /** By `column * rows + row`: what turns a term of the density's spectrum into that of each field. */
  private readonly gainX: Float64Array;
  private readonly gainY: Float64Array;
  private readonly spectrum: Float64Array;
  private readonly terms: Float64Array;
  private readonly alongX: CosineTransform;
  private readonly alongY: CosineTransform;

  /** Both counts are powers of two, and at least 2. */
  constructor(
    private readonly columns: number,
    private readonly rows: number,
    width: number,
    height: number,
  ) {
    const grid = (): Float64Array => new Float64Array(columns * rows);
    [this.fieldX, this.fieldY, this.gainX, this.gainY] = [grid(), grid(), grid(), grid()];
    [this.spectrum, this.terms] = [grid(), grid()];
    this.alongX = new CosineTransform(columns, rows);
    this.alongY = new CosineTransform(rows, columns);
    for (let at = 1; at < columns * rows; at++) {
      const waveX = (Math.PI * Math.floor(at / rows)) / width;
      const waveY = (Math.PI * (at % rows)) / height;
      const gain = (waveX > 0 && waveY > 0 ? 4 : 2) / (columns * rows * (waveX ** 2 + waveY ** 2));
      this.gainX[at] = gain * waveX;
      this.gainY[at] = gain * waveY;
    }
  }

  /** `density` is by `row * columns + column`, and is overwritten. */
  solve(density: Float64Array): void {
    const { columns, rows, spectrum, terms, alongX, alongY, fieldX, fieldY, gainX, gainY } = this;
    alongY.analyze(density);
    transpose(density, rows, columns, spectrum);
    alongX.analyze(spectrum);

    multiply(spectrum, gainX, terms);
    alongX.sumSines(terms);
    transpose(terms, columns, rows, fieldX);
    alongY.sumCosines(fieldX);

    multiply(spectrum, gainY, terms);
    alongX.sumCosines(terms);
    transpose(terms, columns, rows, fieldY);
    alongY.sumSines(fieldY);
  }
}

function multiply(a: Float64Array, b: Float64Array, into: Float64Array): void {
  for (let at = 0; at < into.length; at++) into[at] = a[at] * b[at];
}

/** Strips this many items wide keep both matrices' lines in the cache. */
const STRIP = 8;

function transpose(matrix: Float64Array, height: number, width: number, into: Float64Array): void {
  for (let first = 0; first < width; first += STRIP) {
    const end = Math.min(first + STRIP, width);
    for (let row = 0; row < height; row++)
      for (let column = first; column < end; column++) into[column * height + row] = matrix[row * width + column];
  }
}
