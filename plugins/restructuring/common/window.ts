/** A piece of logic with one output, and what can be read off the design about it. */

import { type Design, type InstanceId, NONE, type PinId, type Timer } from "tauten";
import { canRewire } from "tauten/design";
import type { AigLiteral } from "tauten/logic";
import { byLevel, faninsOf, hasOnlyDataInputs } from "../../kit/pin-timing.ts";
import { outputsOf } from "../../kit/pins.ts";
import type { Builder } from "./builder.ts";
import { type Forms, MAX_VARIABLES, truthOfPin } from "./truth.ts";

/** Nets go by their drivers. A window reaches back through repeaters, so that it sees which of its inputs are one signal. */
export interface Window {
  /** Its variables. */
  readonly leaves: readonly PinId[];
  /** The outputs of its gates and repeaters, each after those that feed it. The last is the root. */
  readonly inner: readonly PinId[];
}

export function rootOf({ inner }: Window): PinId {
  return inner[inner.length - 1];
}

/**
 * Whether a driver's gate may be bypassed or taken away. One with a constant input may not, since each edit of a
 * constant net has the whole design timed again.
 */
export function isFree(timer: Timer, driver: PinId): boolean {
  const { design, local } = timer;
  const gate = design.instanceOf(driver);
  if (gate === NONE) return false;
  if (!isRemovableGate(design, gate) || design.cellOf(gate).inputCount > MAX_VARIABLES) return false;
  return hasOnlyDataInputs(timer, gate) && local.carriesData(driver) && canRewire(design, design.netOf(driver));
}

/** Whether an instance is plain combinational logic that nothing protects. */
export function isRemovableGate(design: Design, instance: InstanceId): boolean {
  const { isCombinational, isSpecial } = design.cellOf(instance);
  return isCombinational && !isSpecial && design.canRemove(instance);
}

export function isRepeater({ design }: Timer, driver: PinId): boolean {
  return !design.isPort(driver) && design.cellOf(design.instanceOf(driver)).repeater !== undefined;
}

/** The window of some free drivers, which all lead to one of them, with the free repeaters at their inputs. */
export function windowOf(timer: Timer, drivers: Iterable<PinId>): Window {
  const inner = new Set(drivers);
  const leaves = new Set<PinId>();
  for (const driver of inner) {
    for (const fanin of faninsOf(timer, driver)) {
      if (inner.has(fanin) || leaves.has(fanin)) continue;
      (isRepeater(timer, fanin) && isFree(timer, fanin) ? inner : leaves).add(fanin);
    }
  }
  return { leaves: [...leaves], inner: byLevel(timer, inner) };
}

/** The inner drivers that serve nothing but the root, and would go with it. */
export function freedBy({ design }: Timer, window: Window): Set<PinId> {
  const gone = new Set<InstanceId>();
  const freed = new Set<PinId>();
  const isUnused = (output: PinId): boolean => {
    const net = output === rootOf(window) ? NONE : design.netOf(output);
    for (let pin = net === NONE ? NONE : design.firstPin(net); pin !== NONE; pin = design.nextPin(pin))
      if (pin !== output && !gone.has(design.instanceOf(pin))) return false;
    return true;
  };
  for (const driver of window.inner.toReversed()) {
    if (!outputsOf(design, design.instanceOf(driver)).every(isUnused)) continue;
    gone.add(design.instanceOf(driver));
    freed.add(driver);
  }
  return freed;
}

/** A net that carries a leaf's signal, or its complement. */
export interface Source {
  readonly driver: PinId;
  /** Twice the leaf's position, plus one for the complement. Negative for a signal from inside the window. */
  readonly literal: number;
}

/** The leaves, the window's repeaters behind them, and an inverter beside those for a polarity that they lack. */
export function sourcesOf(timer: Timer, window: Window): Source[] {
  const { design } = timer;
  const literals = new Map(window.leaves.map((leaf, position) => [leaf, 2 * position]));
  const inverts = (driver: PinId): boolean => design.cellOf(design.instanceOf(driver)).repeater === "inverter";
  for (const driver of window.inner.slice(0, -1)) {
    const literal = isRepeater(timer, driver) ? literals.get(faninsOf(timer, driver)[0]) : undefined;
    if (literal !== undefined) literals.set(driver, literal ^ Number(inverts(driver)));
  }
  const present = new Set(literals.values());
  for (const [driver, literal] of [...literals]) {
    for (
      let pin = design.firstPin(design.netOf(driver));
      pin !== NONE && !present.has(literal ^ 1);
      pin = design.nextPin(pin)
    ) {
      const output = design.drives(pin) || design.isPort(pin) ? NONE : design.outputOf(design.instanceOf(pin));
      if (output === NONE || output === rootOf(window) || !inverts(output) || !isFree(timer, output)) continue;
      literals.set(output, literal ^ 1);
      present.add(literal ^ 1);
    }
  }
  return Array.from(literals, ([driver, literal]) => ({ driver, literal }));
}

/** The position of the first source that carries a literal, which is the one nearest its leaf, or −1. */
export function sourceFor(sources: readonly Source[], literal: number): number {
  return literal < 0 ? -1 : sources.findIndex((source) => source.literal === literal);
}

/** Builds a window's logic as it stands, on a literal for each leaf. Gives the literal of every driver. */
export function buildWindow(
  timer: Timer,
  { leaves, inner }: Window,
  forms: Forms,
  builder: Builder,
  inputs: readonly AigLiteral[],
): Map<PinId, AigLiteral> {
  const literals = new Map(leaves.map((leaf, position) => [leaf, inputs[position]]));
  for (const driver of inner) {
    const fanins = faninsOf(timer, driver).map((fanin) => literals.get(fanin) as AigLiteral);
    literals.set(driver, builder.build(forms.compact(truthOfPin(timer.design.cellPinOf(driver))), fanins));
  }
  return literals;
}
