import { type Cell, type Design, type InstanceId, type Library, NONE } from "tauten";

/** Finds, and remembers, the usable cells that give the inverse of a gate's output from the same inputs. */
export class Complements {
  private readonly byFunction = new Map<string, Cell[]>();

  constructor(library: Library) {
    for (const cell of library.cells) {
      const key = library.isUsable(cell) ? functionKey(cell) : undefined;
      if (key !== undefined) this.byFunction.set(key, [...(this.byFunction.get(key) ?? []), cell]);
    }
  }

  of(cell: Cell): readonly Cell[] {
    const inverse = functionKey(cell)?.replace(/./g, (bit) => (bit === "1" ? "0" : "1"));
    return (inverse && this.byFunction.get(inverse)) || [];
  }
}

function functionKey({ isCombinational, isSpecial, inputCount, pins }: Cell): string | undefined {
  return isCombinational && !isSpecial && inputCount > 1 && pins.length === inputCount + 1
    ? pins[inputCount].function?.key
    : undefined;
}

/** Puts an unplaced instance of `cell` on the nets of a gate that it replaces. */
export function replaceGate(design: Design, gate: InstanceId, cell: Cell): InstanceId {
  const nets = cell.pins.map((_, index) => design.netOf(design.pinOf(gate, index)));
  design.removeInstance(gate);
  const replacement = design.addInstance(cell);
  for (const [index, net] of nets.entries()) if (net !== NONE) design.connect(design.pinOf(replacement, index), net);
  return replacement;
}
