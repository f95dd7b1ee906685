import { InputError, type Warn } from "../../base/errors.ts";
import type { CellDefinition } from "../../design/library/cell.ts";
import type { LatchTiming, LatchType } from "../../design/library/generic.ts";
import { Library } from "../../design/library/library.ts";
import { gateCover } from "../../logic/cover.ts";
import { blankCell } from "../build-library.ts";
import { genericCell } from "./generic-cells.ts";
import type { Genlib, GenlibGate } from "./genlib-parser.ts";
import { timedArc, timedPin, unitTiming } from "./pin-timing.ts";

/**
 * The library of a logic-level design: the genlibs' gates or, without any, a generic NAND2 and inverter.
 * With a `fanoutDelay`, every gate has the timing of the unit models in place of its own.
 */
export function buildLogicLibrary(genlibs: readonly Genlib[], fanoutDelay: number | undefined, warn: Warn): Library {
  const latches = new Map<LatchType, LatchTiming>();
  for (const { type, timing, place } of fanoutDelay === undefined ? genlibs.flatMap((genlib) => genlib.latches) : []) {
    if (!latches.has(type)) latches.set(type, timing);
    else warn("An earlier LATCH has the same type, and gives its timing to every .latch of that type.", place);
  }
  const library = new Library({
    timeUnitNs: 1,
    capacitanceUnitFf: 1,
    slewLow: 0.2,
    slewHigh: 0.8,
    slewDerate: 1,
    supplyV: 0,
    wireLoads: new Map(),
    defaultWireLoad: undefined,
    logic: { fanoutDelay, latches },
  });
  for (const gate of genlibs.flatMap((genlib) => genlib.gates)) {
    const first = library.find(gate.name);
    // SIS's libraries repeat a gate to give its mapper another form of the same formula.
    if (first === undefined) library.add(defineGate(gate, fanoutDelay));
    else if (first.pins.at(-1)?.name !== gate.output)
      throw new InputError(`The gate "${gate.name}" has a second output. Genlib gates may have only one.`, gate.place);
    else if (!first.pins.at(-1)?.function?.equals(gate.function) || first.areaUm2 !== gate.areaUm2)
      warn(`The gate "${gate.name}" is defined again, and differently. The first is used.`, gate.place);
  }
  for (const inputCount of genlibs.length === 0 ? [1, 2] : [])
    genericCell(library, { kind: "gate", cover: gateCover("nand", inputCount) });
  return library;
}

function defineGate(gate: GenlibGate, fanoutDelay: number | undefined): CellDefinition {
  const unit = fanoutDelay === undefined ? undefined : unitTiming(fanoutDelay);
  const maxLoadFf = unit === undefined ? Math.min(...gate.inputs.map((pin) => pin.maxLoadFf)) : Infinity;
  const pins = [
    ...gate.inputs.map((pin) => timedPin(pin.name, "input", (unit ?? pin).loadFf)),
    timedPin(gate.output, "output", 0, { function: gate.function, maxLoadFf: maxLoadFf || Infinity }),
  ];
  const arcs = gate.inputs.map((pin, index) =>
    timedArc([index, index, gate.inputs.length], "logic", pin.transitions, unit ?? pin),
  );
  return { ...blankCell(gate.name, pins, []), arcs, areaUm2: gate.areaUm2, hasTiming: true };
}
