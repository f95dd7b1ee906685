/** The two files of rows of words: VPR's `.place`, and the table of wire delays. */
import { InputError, type Place } from "../../base/errors.ts";
import type { Fabric, GridSize } from "../../design/library/fabric.ts";
import { decodeText, type Input } from "../input.ts";
import { MAX_GRID_SIDE } from "./architecture.ts";
import { wordsOf } from "./xml.ts";

export interface PlacedBlock {
  readonly x: number;
  readonly y: number;
  readonly slot: number;
  readonly place: Place;
}

export interface Placement {
  readonly size: GridSize;
  readonly blocks: ReadonlyMap<string, PlacedBlock>;
}

interface Row {
  readonly words: string[];
  readonly place: Place;
}

function rowsOf({ name, bytes }: Input): Row[] {
  return decodeText(bytes)
    .split("\n")
    .map((line, index) => ({ words: wordsOf(line.replace(/(^|\s)#.*/s, "")), place: { file: name, line: index + 1 } }))
    .filter(({ words }) => words.length > 0);
}

function sizeOf(sides: readonly string[], expected: string, place: Place): GridSize {
  const [width, height] = sides.map(Number);
  const isSide = (side: number): boolean => Number.isInteger(side) && side >= 3 && side <= MAX_GRID_SIDE;
  if (sides.length === 2 && isSide(width) && isSide(height)) return { width, height };
  throw new InputError(`Expected ${expected}, with sides of 3 to ${MAX_GRID_SIDE} tiles.`, place);
}

export function readDelayTable(input: Input): { size: GridSize; wireNs: Fabric["wireNs"] } {
  const [head, ...rows] = rowsOf(input);
  const size = sizeOf(head?.words ?? [], "the grid's width and height", head?.place ?? { file: input.name });
  if (rows.length !== size.height)
    throw new InputError(`It has ${rows.length} rows of delays, not ${size.height}. Is it whole?`, head.place);
  const tableNs = rows.map(({ words, place }) => {
    const delaysNs = words.map(Number);
    if (delaysNs.length === size.width && delaysNs.every((ns) => ns >= 0 && ns < Infinity)) return delaysNs;
    throw new InputError(`Expected ${size.width} delays in ns, one for each distance in x.`, place);
  });
  // Only an illegal placement, which the timer may see before the guard does, reaches beyond the table.
  return { size, wireNs: (dx, dy) => tableNs[Math.min(dy, size.height - 1)][Math.min(dx, size.width - 1)] };
}

export function readPlacement(input: Input): Placement {
  const all = rowsOf(input);
  const [head, ...rows] = /^netlist[_ ]file:/i.test(all[0]?.words.join(" ")) ? all.slice(1) : all;
  const sides = /^Array size: (\S+) x (\S+)/.exec(head?.words.join(" "))?.slice(1) ?? [];
  const size = sizeOf(sides, '"Array size: W x H logic blocks"', head?.place ?? { file: input.name });
  const blocks = new Map<string, PlacedBlock>();
  for (const { words, place } of rows) {
    const [name, ...numbers] = words;
    // Later editions of VPR add the layer of a stacked die.
    const [x, y, slot, layer = 0] = numbers.map(Number);
    if (numbers.length < 3 || numbers.length > 4 || layer !== 0 || !numbers.every((word) => /^\d+$/.test(word)))
      throw new InputError("Expected a block's name, x, y and slot, on one layer.", place);
    if (blocks.has(name)) throw new InputError(`The block "${name}" is placed twice.`, place);
    blocks.set(name, { x, y, slot, place });
  }
  return { size, blocks };
}
