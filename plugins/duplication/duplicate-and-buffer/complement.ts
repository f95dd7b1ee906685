import { type Cell, type Design, type InstanceId, NONE } from "tauten";
import { type Library, netsOf } from "tauten/design";

/** The usable cells that give the inverse of a gate's output from the same inputs, smallest first. */
export class Complements {
  /** By cell. */
  private readonly lists: readonly (readonly Cell[])[];

  constructor(library: Library) {
    const byInverse = new Map<string | undefined, Cell[]>();
    for (const cell of library.cells.filter((one) => library.isUsable(one)).sort((a, b) => a.areaUm2 - b.areaUm2)) {
      const inverse = functionKey(cell)?.replace(/./g, (bit) => (bit === "1" ? "0" : "1"));
      if (inverse !== undefined) byInverse.set(inverse, [...(byInverse.get(inverse) ?? []), cell]);
    }
    this.lists = library.cells.map((cell) => byInverse.get(functionKey(cell)) ?? []);
  }

  of(cell: Cell): readonly Cell[] {
    return this.lists[cell.id];
  }
}

function functionKey({ isCombinational, isSpecial, inputCount, pins }: Cell): string | undefined {
  return isCombinational && !isSpecial && inputCount > 1 && pins.length === inputCount + 1
    ? pins[inputCount].function?.key
    : undefined;
}

/** Removes a gate, and puts a new instance with as many pins on its nets. Returns that. */
export function replaceGate(design: Design, gate: InstanceId, replacement: InstanceId): InstanceId {
  const nets = netsOf(design, gate);
  design.removeInstance(gate);
  for (const [index, net] of nets.entries()) if (net !== NONE) design.connect(design.pinOf(replacement, index), net);
  return replacement;
}
