/** The algebra of simple gates, apart from any design. */
export interface SimpleGate {
  readonly op: "and" | "or" | "xor";
  readonly isInverted: boolean;
  readonly inputCount: number;
}

/** The key of its truth table. */
export function keyOf({ op, isInverted, inputCount }: SimpleGate): string {
  const rows = Array.from({ length: 1 << inputCount }, (_, row) => {
    const ones = row.toString(2).replaceAll("0", "").length;
    return (op === "and" ? ones === inputCount : op === "or" ? ones > 0 : ones % 2 === 1) !== isInverted;
  });
  return rows.map(Number).join("");
}

export function simpleGateOf(key: string): SimpleGate | undefined {
  return (["and", "or", "xor"] as const)
    .flatMap((op) => [false, true].map((isInverted) => ({ op, isInverted, inputCount: Math.log2(key.length) })))
    .find((gate) => keyOf(gate) === key);
}

/** A gate on some of the inputs, which feeds one on the rest. The rest are complemented if `invertsRest`. */
export interface Split {
  readonly inner: SimpleGate;
  readonly outer: SimpleGate;
  readonly invertsRest: boolean;
}

/** Every way to make a gate of two. NAND4 is AND2 into NAND3, or NAND2 into an OR3 whose other inputs are complemented. */
export function splitsOf({ op, isInverted, inputCount }: SimpleGate): Split[] {
  const splits: Split[] = [];
  for (let taken = 2; taken < inputCount; taken++) {
    const left = inputCount - taken + 1;
    const dual = op === "xor" ? op : op === "and" ? "or" : "and";
    splits.push(
      {
        inner: { op, isInverted: false, inputCount: taken },
        outer: { op, isInverted, inputCount: left },
        invertsRest: false,
      },
      {
        inner: { op, isInverted: true, inputCount: taken },
        outer: { op: dual, isInverted: !isInverted, inputCount: left },
        invertsRest: op !== "xor",
      },
    );
  }
  return splits;
}
