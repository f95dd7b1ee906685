import { getOrCreate } from "../../base/arrays.ts";
import type { Cell, CellDefinition, Thresholds } from "./cell.ts";
import type { Fabric } from "./fabric.ts";
import type { LogicTraits } from "./generic.ts";

/** A wire-load model: an estimate of a net's wire from its fanout, for designs that have no placement. */
export interface WireLoad {
  readonly ffPerLength: number;
  readonly ohmPerLength: number;
  /** Length for each sink beyond the table. */
  readonly slope: number;
  /** (fanout, length), ascending. */
  readonly lengths: readonly (readonly [number, number])[];
  readonly tree: "best" | "balanced" | "worst";
}

/** @internal One of Liberty's `operating_conditions` groups. A value that it leaves out is taken as nominal. */
export interface OperatingConditions {
  readonly name: string;
  readonly libraryName: string;
  readonly process: number | undefined;
  readonly voltageV: number | undefined;
  readonly temperatureC: number | undefined;
  readonly tree: WireLoad["tree"];
}

/** The library-wide attributes. With several files, those of the first apply. */
export interface LibraryTraits {
  /** The units in which constraints give their numbers. */
  readonly timeUnitNs: number;
  readonly capacitanceUnitFf: number;
  /** @internal By default, a kilo-ohm. */
  readonly resistanceUnitOhm?: number;
  /** The fractions of the swing between which slew is measured. */
  readonly slewLow: number;
  readonly slewHigh: number;
  /** Liberty's slew derate: a table's slew times this is the time between those two thresholds. */
  readonly slewDerate: number;
  readonly supplyV: number;
  readonly wireLoads: ReadonlyMap<string, WireLoad>;
  readonly defaultWireLoad: WireLoad | undefined;
  /** Set if there is no Liberty file. Figures are then in the delay model's own units, whatever their names say. */
  readonly logic?: LogicTraits;
  /** Set for an FPGA, whose cells are generic ones with the delays of its LUTs and flip-flops. */
  readonly fabric?: Fabric;
  /** @internal */
  readonly thresholds?: Thresholds;
}

/** @internal A Liberty library, as the queries of constraints see it. */
export interface LibrarySource {
  readonly name: string;
  readonly file: string;
  /** What each of its cells is marked as, by name. */
  readonly cells: ReadonlyMap<string, "memory" | "clock gate" | "other">;
}

/** The cells that a design may use, grouped into families of interchangeable sizes. */
export class Library {
  /** @internal Those of all its files. */
  readonly operatingConditions: OperatingConditions[] = [];
  /** @internal Whether some of its cells have `thresholds` of their own. */
  mixesThresholds = false;
  /** @internal Whether some of its checks depend on a load. */
  hasLoadedChecks = false;
  /** @internal */
  sources: readonly LibrarySource[] = [];
  private readonly list: Cell[] = [];
  private readonly byName = new Map<string, Cell>();
  private readonly families = new Map<string, number>();
  private readonly usableByFamily: Cell[][] = [];

  constructor(readonly traits: LibraryTraits) {}

  get cells(): readonly Cell[] {
    return this.list;
  }

  /** For readers: the library is complete before the timer starts. */
  add(definition: CellDefinition): Cell {
    const inputCount = definition.pins.filter((pin) => pin.direction === "input").length;
    const isCombinational = hasKnownOutputs(definition) && definition.storage === undefined;
    const family = getOrCreate(this.families, familyKey(definition), () => this.usableByFamily.push([]) - 1);
    const repeater = isCombinational && inputCount === 1 ? repeaterKind(definition) : undefined;
    const cell: Cell = Object.assign(
      { id: this.list.length, inputCount, family, repeater, isCombinational },
      definition,
    );
    this.mixesThresholds ||= cell.thresholds !== undefined;
    this.hasLoadedChecks ||= cell.checks.some((check) => check.byLoad !== undefined);
    this.list.push(cell);
    this.byName.set(cell.name, cell);
    this.usableByFamily[family] = [...this.usableByFamily[family], cell].sort(byArea);
    return cell;
  }

  /** The usable buffers and inverters, smallest first. */
  get repeaters(): Cell[] {
    return this.cells.filter((cell) => cell.repeater !== undefined && this.isUsable(cell)).sort(byArea);
  }

  isUsable(cell: Cell): boolean {
    return this.sizesOf(cell).includes(cell);
  }

  /** Makes the cell dont-use: no edit may bring it in from now on. Its present instances may stay. */
  forbid(cell: Cell): void {
    this.usableByFamily[cell.family] = this.sizesOf(cell).filter((other) => other !== cell);
  }

  find(name: string): Cell | undefined {
    return this.byName.get(name);
  }

  /** The usable cells that can replace `cell`, smallest first. It is among them unless it is dont-use. */
  sizesOf(cell: Cell): readonly Cell[] {
    return this.usableByFamily[cell.family];
  }
}

function byArea(a: Cell, b: Cell): number {
  return a.areaUm2 - b.areaUm2;
}

function hasKnownOutputs({ pins, isMacro, generic }: CellDefinition): boolean {
  if (generic?.kind === "gate") return true;
  const outputs = pins.filter((pin) => pin.direction !== "input");
  const isPlain = outputs.every((pin) => pin.function !== undefined && !pin.isTristate && pin.direction === "output");
  return !isMacro && outputs.length > 0 && isPlain;
}

function repeaterKind({ pins, arcs, isSpecial }: CellDefinition): Cell["repeater"] {
  if (pins.length !== 2 || arcs.length !== 1 || isSpecial) return undefined;
  const key = pins[1].function?.key;
  return key === "01" ? "buffer" : key === "10" ? "inverter" : undefined;
}

function familyKey(definition: CellDefinition): string {
  const { name, pins, arcs, checks, storage, isSpecial, generic } = definition;
  if (isSpecial || generic || !hasKnownOutputs(definition) || storage?.kind === "other") return `only ${name}`;
  return JSON.stringify([
    // A register's behaviour is written in terms of its pins' names, so those must agree too.
    pins.map((pin) => [pin.function?.key, storage && pin.name]),
    arcs.map((arc) => [arc.from, arc.to, arc.kind]),
    [...new Set(checks.map((check) => check.pin))].sort(),
    storage?.behaviour,
  ]);
}
