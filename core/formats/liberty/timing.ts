import { getOrCreate } from "../../base/arrays.ts";
import { suggest } from "../../base/spelling.ts";
import { FALL, RISE } from "../../design/ids.ts";
import {
  FROM_FALL,
  FROM_RISE,
  makeArc,
  NEGATIVE_UNATE,
  POSITIVE_UNATE,
  TO_FALL,
  TO_RISE,
} from "../../design/library/arcs.ts";
import type { Arc, ArcKind, ArcVariant, Check } from "../../design/library/cell.ts";
import type { Condition, Guard } from "../../design/library/condition.ts";
import { TruthTable } from "../../logic/truth-table.ts";
import type { CellSource } from "./cell-source.ts";
import type { PinGroups } from "./pins.ts";
import type { Statement } from "./syntax.ts";
import { readDelays, readMargins } from "./timing-tables.ts";

const CHECK_TYPE = /^(non_seq_(?=setup|hold))?(setup|hold|recovery|removal)_(rising|falling)$/;
const ARC_TYPE = /^((combinational|three_state_(en|dis)able)(_rise|_fall)?|(rising|falling)_edge)$/;
/** Asynchronous set and reset are timed by their recovery and removal checks, not through the register. */
const UNTIMED_TYPE = /^(clear|preset|min_pulse_width|minimum_period|m(ax|in)_clock_tree_path)$/;
const UNCHECKED_TYPE = /^((skew|nochange)_\w+|retaining_time)$/;
const COMMON_TYPES = ["combinational", "rising_edge", "falling_edge", "setup_rising", "hold_rising", "clear", "preset"];

const NON_UNATE = POSITIVE_UNATE | NEGATIVE_UNATE;
const SENSES: ReadonlyMap<string, number> = new Map([
  ["positive_unate", POSITIVE_UNATE],
  ["negative_unate", NEGATIVE_UNATE],
  ["non_unate", NON_UNATE],
]);

interface PinPair {
  readonly from: number;
  readonly to: number;
  readonly kind: ArcKind;
  readonly variants: ArcVariant[];
}

/** Reads a cell's `timing` groups, and gathers those between the same two pins into one arc. */
export function readTiming(cell: CellSource): { arcs: Arc[]; checks: Check[] } {
  const reader = new TimingReader(cell);
  for (const [to, pin] of cell.pins.pins.entries()) {
    for (const holder of pin.holders("timing")) {
      for (const group of holder.all("timing")) reader.read(group, to, holder.name !== "pin");
    }
  }
  const pairs = [...reader.pairs.values()].sort((a, b) => a.to - b.to || a.from - b.from);
  const isLaunched = (to: number): boolean => pairs.some((pair) => pair.to === to && pair.kind === "launch");
  // Without an arc from the enable, nothing says when a latch opens, so its data passes as through a gate.
  const arcs = pairs.map(({ from, to, kind, variants }, index) =>
    makeArc(index, from, to, kind === "latch" && !isLaunched(to) ? "logic" : kind, variants),
  );
  return { arcs, checks: reader.checks };
}

class TimingReader {
  readonly pairs = new Map<string, PinPair>();
  readonly checks: Check[] = [];

  constructor(private readonly cell: CellSource) {}

  /** `isOfBus` says that the group is that of a whole bus or bundle, of which `to` is one bit. */
  read(group: Statement, to: number, isOfBus: boolean): void {
    const { cell } = this;
    const type = group.textOf("timing_type") ?? "combinational";
    const { name } = cell.pins.pins[to];
    if (UNTIMED_TYPE.test(type)) return;
    const check = CHECK_TYPE.exec(type);
    if (UNCHECKED_TYPE.test(type))
      cell.caveat(type, group, "freeze", `has a ${type} check on ${name}, which is not made.`);
    else if (check === null && !ARC_TYPE.test(type))
      throw group.error(`"${type}" is not a timing_type.${suggest(type, COMMON_TYPES)}`);
    else {
      for (const from of this.relatedPins(group, to, isOfBus)) {
        if (check !== null) this.addCheck(group, check, from, to);
        else if (to >= cell.pins.inputCount && from !== to) this.addArc(group, type, from, to);
        else {
          const end = from === to ? `${name} to itself` : `${cell.pins.pins[from].name} to the input ${name}`;
          cell.caveat("backward arc", group, "freeze", `has an arc from ${end}, which is not timed.`);
        }
      }
    }
  }

  private relatedPins(group: Statement, to: number, isOfBus: boolean): number[] {
    const { cell } = this;
    const { name, bit, width } = cell.pins.pins[to];
    const [related, everyBit] = [group.find("related_pin"), group.find("related_bus_pins")];
    if (related === undefined && everyBit === undefined)
      cell.caveat(
        "unrelated",
        group,
        "freeze",
        `has a timing group on ${name} with no related_pin, which is not timed.`,
      );
    if (related !== undefined && everyBit === undefined && !isOfBus) return cell.pins.indicesOf(related);
    const paired = related?.words.flatMap((word) => {
      const bits = cell.pins.indicesOf(related, [word]);
      if (!isOfBus || bits.length === 1) return bits;
      // Between two buses, related_pin pairs bit with bit, counting from the last.
      if (bits.length !== width) {
        const what = `relates the ${bits.length} bits of ${word} to a bus of ${width}. The widths differ, so only the last bits are joined, bit to bit.`;
        cell.caveat(`width ${word}`, related, "note", what);
      }
      return bits[bit + bits.length - width] ?? [];
    });
    return [...(paired ?? []), ...(everyBit === undefined ? [] : cell.pins.indicesOf(everyBit))];
  }

  private addCheck(group: Statement, [type, nonSequential, stated, edge]: string[], from: number, to: number): void {
    const { cell } = this;
    const [related, pin] = [cell.pins.pins[from], cell.pins.pins[to]];
    const isReset = cell.registers.isReset(pin);
    if (nonSequential !== undefined) {
      const what = `has a ${type} check between ${related.name} and ${pin.name}. Such a data-to-data check is made only against a clock.`;
      const pair = [from, to].sort();
      cell.caveat(`non_seq ${isReset ? pair : from}`, group, "note", what, [from, to]);
      // No clock is put on a register's set or reset, so the many checks between the two would only cost time.
      if (isReset && cell.registers.isReset(related)) return;
    }
    const clockEdge = edge === "rising" ? RISE : FALL;
    const { marginNs, byLoad } = readMargins(cell, group, stated, clockEdge);
    const kind = (isReset && { setup: "recovery", hold: "removal" }[stated]) || stated;
    this.checks.push({
      kind: kind as Check["kind"],
      pin: to,
      clockPin: from,
      clockEdge,
      marginNs,
      byLoad,
      guard: this.guardOf(group, pin),
      isNonSequential: nonSequential !== undefined,
    });
  }

  private addArc(group: Statement, type: string, from: number, to: number): void {
    const { cell } = this;
    const pin = cell.pins.pins[to];
    const role = type.startsWith("three_state") ? undefined : cell.registers.roleOf(from, pin);
    if (role === "reset") return;
    // Libraries leave the type out where the register's own group tells it.
    const impliedType = type === "combinational" && role?.endsWith("clock") ? role.replace(" clock", "_edge") : type;
    const kind = role === "latch data" ? "latch" : impliedType.endsWith("_edge") ? "launch" : "logic";
    const transitions = this.transitionsOf(group, impliedType, from, pin);
    const [when, guard] = [cell.pins.truthTable(group.find("when"), pin), this.guardOf(group, pin)];
    const { variants } = getOrCreate(
      this.pairs,
      `${to} ${from} ${kind}`,
      (): PinPair => ({ from, to, kind, variants: [] }),
    );
    for (const delays of readDelays(cell, group, transitions, pin)) variants.push({ ...delays, when, guard });
  }

  private transitionsOf(group: Statement, type: string, from: number, pin: PinGroups): number {
    const { pins } = this.cell;
    if (type.endsWith("_edge")) return type === "rising_edge" ? FROM_RISE : FROM_FALL;
    const stated = group.find("timing_sense");
    const isThreeState = type.startsWith("three_state");
    const sense =
      stated === undefined
        ? senseOf(
            pins.condition(pin.find(isThreeState ? "three_state" : "function"), pin),
            from,
            type.includes("enable"),
          )
        : SENSES.get(stated.text);
    if (sense === undefined)
      throw (stated ?? group).error(
        `"${stated?.text}" is not a timing_sense.${suggest(stated?.text ?? "", SENSES.keys())}`,
      );
    const outputEdges = type.endsWith("_rise") ? TO_RISE : type.endsWith("_fall") ? TO_FALL : NON_UNATE;
    // The sense of a three-state arc says which edge of the control acts; the output may then go either way.
    if (!isThreeState) return sense & outputEdges;
    return ((sense & POSITIVE_UNATE ? FROM_RISE : 0) | (sense & NEGATIVE_UNATE ? FROM_FALL : 0)) & outputEdges;
  }

  private guardOf(group: Statement, pin: PinGroups): Guard | undefined {
    const { cell } = this;
    const statement = group.find("when");
    const [when, mode] = [cell.pins.condition(statement, pin), this.modeOf(group.find("mode"))];
    if (
      cell.pins.inputCount > TruthTable.MAX_VARIABLES &&
      cell.pins.namesIn(statement, pin).length > TruthTable.MAX_VARIABLES
    ) {
      const what = `has a condition over more than ${TruthTable.MAX_VARIABLES} pins. Its timing applies whatever their values.`;
      cell.caveat("wide", group, "note", what);
    }
    return when === undefined && mode === undefined ? undefined : { when, mode };
  }

  /** A group's mode is off once its own condition is false and that of another value is true. */
  private modeOf(mode: Statement | undefined): Condition | undefined {
    if (mode === undefined) return undefined;
    const { pins, group } = this.cell;
    const [name, value] = mode.words;
    const definition = group.all("mode_definition").find(({ text }) => text === name);
    const values = definition?.all("mode_value") ?? [];
    const conditionOf = (one: Statement): string[] =>
      pins.condition(one.find("when")) === undefined ? [] : [`(${pins.textOf(one.find("when"))})`];
    const [own] = values.filter(({ text }) => text === value).flatMap(conditionOf);
    const others = values.filter(({ text }) => text !== value).flatMap(conditionOf);
    if (own !== undefined) return pins.logic.condition(`${own} | !(${["0", ...others].join(" | ")})`);
    this.cell.caveat("mode", mode, "note", `gives no condition for its mode "${value}", so that mode is always timed.`);
    return undefined;
  }
}

/** The transitions in which `from` can make a condition true, or false if `isInverted`. */
function senseOf(condition: Condition | undefined, from: number, isInverted: boolean): number {
  const variable = condition?.pins.indexOf(from) ?? -1;
  if (condition === undefined || variable < 0) return NON_UNATE;
  const { follows, opposes } = condition.table.responseTo(variable);
  return follows === opposes ? NON_UNATE : follows !== isInverted ? POSITIVE_UNATE : NEGATIVE_UNATE;
}
