/** A product term: bit `i` of `care` says that variable `i` appears, and bit `i` of `value` gives its polarity. */
export interface Cube {
  readonly care: number;
  readonly value: number;
}

/** A Boolean function of a few variables. Variable `i` is bit `i` of a minterm. Immutable. */
export class TruthTable {
  static readonly MAX_VARIABLES = 12;

  private constructor(
    readonly variableCount: number,
    private readonly rows: Uint8Array,
  ) {}

  static of(variableCount: number, isTrue: (minterm: number) => boolean): TruthTable {
    if (variableCount > TruthTable.MAX_VARIABLES) {
      throw new RangeError(`A truth table holds at most ${TruthTable.MAX_VARIABLES} variables.`);
    }
    const rows = new Uint8Array(1 << variableCount);
    for (let minterm = 0; minterm < rows.length; minterm++) rows[minterm] = isTrue(minterm) ? 1 : 0;
    return new TruthTable(variableCount, rows);
  }

  at(minterm: number): boolean {
    return this.rows[minterm] === 1;
  }

  /** Equal for equal functions, and only for those. */
  get key(): string {
    return this.rows.join("");
  }

  equals(other: TruthTable): boolean {
    return this.rows.length === other.rows.length && this.rows.every((row, minterm) => row === other.rows[minterm]);
  }

  /** The function's value if it has only one. */
  get constant(): boolean | undefined {
    return this.rows.includes(1 - this.rows[0]) ? undefined : this.at(0);
  }

  /** The cofactor in which the variables of `cube` are held at their values. */
  given(cube: Cube): TruthTable {
    return TruthTable.of(this.variableCount, (minterm) => this.at((minterm & ~cube.care) | cube.value));
  }

  /** Whether a rise of `variable` can make the function rise, and whether it can make it fall. */
  responseTo(variable: number): { readonly follows: boolean; readonly opposes: boolean } {
    const bit = 1 << variable;
    return {
      follows: this.rows.some((row, minterm) => row < this.rows[minterm | bit]),
      opposes: this.rows.some((row, minterm) => row > this.rows[minterm | bit]),
    };
  }

  /** The function that results when variable `i` is fed to input `order[i]`. */
  permuted(order: readonly number[]): TruthTable {
    return TruthTable.of(this.variableCount, (minterm) => {
      let moved = (minterm >> order.length) << order.length;
      for (let i = 0; i < order.length; i++) moved |= ((minterm >> i) & 1) << order[i];
      return this.at(moved);
    });
  }

  /** A sum of prime implicants that equals the function. */
  cover(): Cube[] {
    const cubes: Cube[] = [];
    for (let minterm = 0; minterm < this.rows.length; minterm++) {
      if (!this.at(minterm) || cubes.some((cube) => (minterm & cube.care) === cube.value)) continue;
      let care = this.rows.length - 1;
      for (let variable = 0; variable < this.variableCount; variable++) {
        const wider = care & ~(1 << variable);
        if (this.rows.every((row, other) => row === 1 || (other & wider) !== (minterm & wider))) care = wider;
      }
      cubes.push({ care, value: minterm & care });
    }
    return cubes;
  }
}
