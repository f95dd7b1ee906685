import type { Control } from "../../design/library/flip-flop.ts";
import type { LatchType } from "../../design/library/generic.ts";

export interface RegisterShape {
  readonly type: LatchType;
  readonly clock: string;
  /** Its inputs besides the clock and `D`. */
  readonly others: readonly string[];
}

/** Yosys's one-bit registers. A name ends in a letter for each control's polarity, and a digit for a reset's value. */
const OTHER_PINS: readonly (readonly [name: RegExp, pins: readonly string[]])[] = [
  [/^(DFF|DLATCH)_.$/, []],
  [/^(DFF|SDFF|DLATCH)_..[01]$/, ["R"]],
  [/^DFFE_..$/, ["E"]],
  [/^(DFFE|SDFFE|SDFFCE)_..[01].$/, ["E", "R"]],
  [/^(DFFSR|DLATCHSR)_...$/, ["R", "S"]],
  [/^DFFSRE_....$/, ["E", "R", "S"]],
  [/^ALDFF_..$/, ["AD", "L"]],
  [/^ALDFFE_...$/, ["AD", "E", "L"]],
];

/** The pins and clocking of a cell such as `$_SDFFE_PP0P_`, if it is one of Yosys's registers. */
export function yosysRegister(name: string): RegisterShape | undefined {
  if (name === "$_FF_") return { type: "global", clock: "C", others: [] };
  const [, core, polarity] = /^\$_([A-Z]+_([PN])[PN01]*)_$/.exec(name) ?? [];
  const others = core === undefined ? undefined : OTHER_PINS.find(([pattern]) => pattern.test(core))?.[1];
  if (others === undefined) return undefined;
  if (core.startsWith("DLATCH")) return { type: polarity === "P" ? "ah" : "al", clock: "E", others };
  return { type: polarity === "P" ? "re" : "fe", clock: "C", others };
}

/** What the pins after `D` do in one of Yosys's flip-flops, the one that prevails first. */
export function yosysControls(name: string, others: readonly string[]): Control[] {
  if (others.length === 0) return [];
  const [, kind, letters] = name.split("_");
  const control = (pin: string, letter: number, role: Control["role"], value = false): Control[] =>
    others.includes(pin) ? [{ pin: 2 + others.indexOf(pin), role, activeAt: letters.at(letter) === "P", value }] : [];
  const enable = control("E", -1, "enable");
  if (kind.startsWith("DFFSR"))
    return [...control("R", 2, "asynchronous"), ...control("S", 1, "asynchronous", true), ...enable];
  const reset = control("R", 1, kind.startsWith("S") ? "synchronous" : "asynchronous", letters[2] === "1");
  return kind === "SDFFCE" ? [...enable, ...reset] : [...reset, ...enable];
}
