/** Register classes: which registers share their clock, enable and reset, and how to make another of a class. */

import type { Design } from "../design/design.ts";
import { flipFlopOf } from "../design/edits/registers.ts";
import { type InstanceId, type NetId, NONE } from "../design/ids.ts";
import type { Cell } from "../design/library/cell.ts";
import type { Control, FlipFlop } from "../design/library/flip-flop.ts";

/** The net from which buffers and inverters derive a control, and the level of that net at which the control acts. */
function rootOf(design: Design, register: InstanceId, { pin, activeAt }: Control): { net: NetId; level: boolean } {
  let net = design.netOf(design.pinOf(register, pin));
  let level = activeAt;
  for (const seen = new Set<NetId>(); net !== NONE && design.driverCountOf(net) === 1 && !seen.has(net); ) {
    const driver = design.instanceOf(design.driverOf(net));
    if (driver === NONE || design.cellOf(driver).repeater === undefined) break;
    seen.add(net);
    level = level !== (design.cellOf(driver).repeater === "inverter");
    net = design.netOf(design.pinOf(driver, 0));
  }
  return { net, level };
}

function constantOn(design: Design, net: NetId): boolean | undefined {
  if (net === NONE) return undefined;
  const driver = design.driverOf(net);
  if (driver === NONE) return design.tieOf(net);
  return design.isPort(driver) ? undefined : design.cellPinOf(driver).function?.constant;
}

/** A flip-flop's controls, without those that are tied so as to let the data pass. */
function liveControlsOf(design: Design, register: InstanceId): Control[] {
  return (flipFlopOf(design, register) as FlipFlop).controls.filter((control) => {
    const { net, level } = rootOf(design, register, control);
    return constantOn(design, net) !== (control.role === "enable" ? level : !level);
  });
}

export interface RegisterClass {
  /** Equal for flip-flops that the same signals clock, enable and reset. A set and a reset are alike in this. */
  readonly key: string;
  /** Undefined without a reset. */
  readonly resetValue: boolean | undefined;
}

/** Undefined for a flip-flop with both a set and a reset in use, since it has no single reset value. */
export function classOf(design: Design, register: InstanceId): RegisterClass | undefined {
  const { clock, isFalling } = flipFlopOf(design, register) as FlipFlop;
  const controls = liveControlsOf(design, register);
  const resets = controls.filter(({ role }) => role !== "enable");
  if (resets.length > 1) return undefined;
  const roots = controls.map((control) => [control.role, ...Object.values(rootOf(design, register, control))]);
  return { key: `${design.netOf(design.pinOf(register, clock))} ${isFalling} ${roots}`, resetValue: resets[0]?.value };
}

/** A way to make another register of a model's class. */
export interface Variant {
  readonly cell: Cell;
  /** For each of the cell's controls, the model's pin whose signal it takes. */
  readonly controlPins: readonly number[];
  readonly initial: boolean;
  readonly resetValue: boolean | undefined;
}

function shapeOf({ generic, storage }: Cell): string | undefined {
  const controls = storage?.flipFlop?.controls.map(({ role, activeAt }) => [role, activeAt]);
  const kind = generic?.kind === "latch" ? generic.type : generic?.kind;
  return controls && `${kind} ${storage?.flipFlop?.isFalling} ${controls}`;
}

/** The variants of a register, those most like it first. */
export function variantsOf(design: Design, model: InstanceId): Variant[] {
  const { library } = design;
  const own = design.cellOf(model);
  const { controls } = flipFlopOf(design, model) as FlipFlop;
  const reset = liveControlsOf(design, model).find(({ role }) => role !== "enable");
  const tied = controls.find((other) => other !== reset && other.role === reset?.role);
  // A cell with a set and a reset, of which one is tied off, gives the other reset value if the two pins are swapped.
  const traded = controls.map((one) => (one === reset ? tied : one === tied ? reset : one) as Control);
  const wirings = tied !== undefined && tied.activeAt === reset?.activeAt ? [controls, traded] : [controls];
  const isDefinite = ({ generic }: Cell): boolean => generic?.kind !== "latch" || generic.initial < 2;
  const shape = shapeOf(own);
  return library.cells
    .filter((cell) => shapeOf(cell) === shape && library.isUsable(cell) && !cell.isSpecial && isDefinite(cell))
    .sort((a, b) => Number(b.family === own.family) - Number(a.family === own.family) || a.areaUm2 - b.areaUm2)
    .flatMap((cell) =>
      wirings.map((wiring) => ({
        cell,
        controlPins: wiring.map(({ pin }) => pin),
        initial: cell.generic?.kind === "latch" && cell.generic.initial === 1,
        resetValue: reset && cell.storage?.flipFlop?.controls[wiring.indexOf(reset)].value,
      })),
    );
}
