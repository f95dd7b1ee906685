import { createHash } from "node:crypto";
import { FALL, RISE } from "../../design/ids.ts";
import { FROM_FALL, FROM_RISE, NEGATIVE_UNATE, POSITIVE_UNATE } from "../../design/library/arcs.ts";
import type { Cell, CellDefinition, Check } from "../../design/library/cell.ts";
import type { Generic, LatchTiming, LatchType, PinTiming } from "../../design/library/generic.ts";
import type { Library } from "../../design/library/library.ts";
import { type Cover, tableOfCover } from "../../logic/cover.ts";
import { blankCell } from "../build-library.ts";
import { inverterTiming, line, linearTiming, referenceInverter, timedArc, timedPin, unitTiming } from "./pin-timing.ts";
import { type RegisterShape, yosysControls, yosysRegister } from "./yosys-cells.ts";

/** What a library makes of logic that is not mapped to it. */
interface GateTiming {
  readonly pin: PinTiming;
  readonly areaUm2: number;
}

const gateTimings = new WeakMap<Library, GateTiming>();

/**
 * The library's cell for a description, which is added when first asked for. Like a name, it is never taken out again,
 * so the same requests in the same order give the same cell ids in any process.
 */
export function genericCell(library: Library, described: Generic): Cell {
  const generic = described.kind === "gate" ? { ...described, cover: usualForm(described.cover) } : described;
  const name = nameOf(generic);
  const known = library.find(name);
  if (known !== undefined) return known;
  const cell = library.add({ ...define(name, generic, library), generic, hasTiming: true });
  for (const variant of variantsOf(generic)) genericCell(library, variant);
  return cell;
}

/** The same register with other initial or reset values, which retiming may need. */
function variantsOf(generic: Generic): Generic[] {
  if (generic.kind === "latch") return ([0, 1] as const).map((initial) => ({ ...generic, initial }));
  if (generic.kind === "gate") return [];
  return ["0", "1"].map((value) => ({ ...generic, name: generic.name.replace(/[01]/, value) }));
}

/** A buffer or an inverter is one cell, whether its file lists its ones or its zeros. */
function usualForm(cover: Cover): Cover {
  const [cube, other] = cover.cubes;
  if (cover.value || other !== undefined || (cube !== "0" && cube !== "1")) return cover;
  return { inputCount: 1, cubes: [cube === "0" ? "1" : "0"], value: true };
}

function nameOf(generic: Generic): string {
  if (generic.kind === "yosys") return generic.name;
  if (generic.kind === "latch") return `$latch_${generic.type}_${generic.initial}`;
  const { inputCount, cubes, value } = generic.cover;
  if (inputCount === 0) return cubes.length > 0 === value ? "$one" : "$zero";
  if (cubes.length === 1 && inputCount === 1 && cubes[0] !== "-") return cubes[0] === "1" ? "$buf" : "$not";
  if (cubes.length === 1 && !/[^1]/.test(cubes[0])) return `$${value ? "and" : "nand"}${inputCount}`;
  if (cubes.length === 1 && !/[^0]/.test(cubes[0])) return `$${value ? "nor" : "or"}${inputCount}`;
  const digest = createHash("sha256").update(`${cubes.length} ${cubes} ${value}`).digest("hex");
  return `$sop${inputCount}_${digest.slice(0, 16)}`;
}

function define(name: string, generic: Generic, library: Library): CellDefinition {
  if (generic.kind === "gate") return defineGate(name, generic.cover, gateTimingOf(library));
  const shape = generic.kind === "latch" ? { type: generic.type, clock: "C", others: [] } : yosysRegister(name);
  if (shape === undefined) throw new RangeError(`${name} is not one of Yosys's registers.`);
  return defineRegister(name, shape, latchTimingOf(library, shape.type));
}

function gateTimingOf(library: Library): GateTiming {
  const known = gateTimings.get(library);
  if (known !== undefined) return known;
  const { fabric } = library.traits;
  if (fabric !== undefined) return { pin: linearTiming(0, line(fabric.delays.lutNs, 0)), areaUm2: 1 };
  const fanoutDelay = library.traits.logic?.fanoutDelay;
  const inverter = referenceInverter(library);
  const pin = inverter && fanoutDelay === undefined ? inverterTiming(inverter) : unitTiming(fanoutDelay ?? 0);
  const timing = { pin, areaUm2: inverter?.areaUm2 ?? 1 };
  gateTimings.set(library, timing);
  return timing;
}

/** Unless a genlib describes it, a register has no delay of its own: it is an output and an input of the logic. */
function latchTimingOf(library: Library, type: LatchType): LatchTiming {
  const delays = library.traits.fabric?.delays;
  if (delays !== undefined) {
    const launch = linearTiming(0, line(delays.launchNs, 0));
    return { areaUm2: 0, data: launch, clock: launch, setupNs: delays.captureNs, holdNs: 0 };
  }
  const latches = library.traits.logic?.latches;
  const described = latches?.get(type) ?? (type === "global" ? (latches?.get("re") ?? latches?.get("fe")) : undefined);
  if (described !== undefined) return described;
  const { pin, areaUm2 } = gateTimingOf(library);
  const [rise, fall] = pin.delayNs.map((table) => line(0, table?.slopeAt(0, pin.loadFf) ?? 0));
  const timing = linearTiming(pin.loadFf, rise, fall);
  return { areaUm2, data: timing, clock: timing, setupNs: 0, holdNs: 0 };
}

function defineGate(name: string, cover: Cover, { pin, areaUm2 }: GateTiming): CellDefinition {
  const { inputCount, cubes, value } = cover;
  const inputs = Array.from({ length: inputCount }, (_, input) => timedPin(`I${input}`, "input", pin.loadFf));
  const arcs = inputs.map((_, input) => {
    const lacks = (literal: boolean): boolean => cubes.every((cube) => cube[input] !== (literal ? "1" : "0"));
    const transitions = lacks(!value)
      ? POSITIVE_UNATE
      : lacks(value)
        ? NEGATIVE_UNATE
        : POSITIVE_UNATE | NEGATIVE_UNATE;
    return timedArc([input, input, inputCount], "logic", transitions, pin);
  });
  const output = timedPin("Y", "output", 0, { function: tableOfCover(cover) });
  return { ...blankCell(name, [...inputs, output], []), arcs, areaUm2: inputCount === 0 ? 0 : areaUm2 };
}

/** Its pins are the clock, `D`, any others, and `Q`. */
function defineRegister(name: string, { type, clock, others }: RegisterShape, timing: LatchTiming): CellDefinition {
  const isTransparent = type === "ah" || type === "al";
  const launchEdge = type === "fe" || type === "al" ? FALL : RISE;
  const clockEdge = isTransparent ? 1 - launchEdge : launchEdge;
  const data = ["D", ...others].map((pin) => timedPin(pin, "input", timing.data.loadFf));
  const pins = [timedPin(clock, "input", timing.clock.loadFf, { isClock: true }), ...data, timedPin("Q", "output", 0)];
  const output = pins.length - 1;
  const arcs = [timedArc([0, 0, output], "launch", launchEdge === RISE ? FROM_RISE : FROM_FALL, timing.clock)];
  if (isTransparent) arcs.push(timedArc([1, 1, output], "latch", POSITIVE_UNATE, timing.data));
  const checks = data.flatMap((_, index) =>
    (["setup", "hold"] as const).map((kind): Check => {
      const marginNs = line(kind === "setup" ? timing.setupNs : timing.holdNs, 0);
      return { kind, pin: index + 1, clockPin: 0, clockEdge, marginNs: [marginNs, marginNs] };
    }),
  );
  const kind = isTransparent ? "latch" : type === "as" ? "other" : "flip-flop";
  const isPlain = kind === "flip-flop" && !others.includes("L");
  const flipFlop = isPlain
    ? { clock: 0, isFalling: type === "fe", data: 1, controls: yosysControls(name, others), inverts: [false] }
    : undefined;
  const storage = { kind, behaviour: name, nextState: undefined, flipFlop } as const;
  return { ...blankCell(name, pins, []), arcs, checks, storage, areaUm2: timing.areaUm2 };
}
