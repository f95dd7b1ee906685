import { getOrCreate } from "../../base/arrays.ts";
import { suggest } from "../../base/spelling.ts";
import { FALL, RISE } from "../../design/ids.ts";
import { FROM_FALL, FROM_RISE, makeArc, NEGATIVE_UNATE, POSITIVE_UNATE } from "../../design/library/arcs.ts";
import type { Arc, ArcKind, ArcVariant, Check } from "../../design/library/cell.ts";
import { Table } from "../../design/library/table.ts";
import type { Header } from "./header.ts";
import type { CellPins } from "./pins.ts";
import type { Statement } from "./syntax.ts";

const CHECK_TYPE = /^(setup|hold|recovery|removal)_(rising|falling)$/;
const ARC_TYPE = /^((combinational|three_state_(en|dis)able)(_rise|_fall)?|(rising|falling)_edge)$/;
/** Asynchronous set and reset are timed by their recovery and removal checks, not through the register. */
const UNTIMED_TYPE =
  /^(clear|preset|min_pulse_width|minimum_period|(non_seq|skew|nochange)_\w+|m(ax|in)_clock_tree_path)$/;
const COMMON_TYPES = ["combinational", "rising_edge", "falling_edge", "setup_rising", "hold_rising", "clear", "preset"];

const SENSES: ReadonlyMap<string, number> = new Map([
  ["positive_unate", POSITIVE_UNATE],
  ["negative_unate", NEGATIVE_UNATE],
  ["non_unate", POSITIVE_UNATE | NEGATIVE_UNATE],
]);

const NO_SLEW = Table.of([], [], () => 0);

interface PinPair {
  readonly from: number;
  readonly to: number;
  readonly kind: ArcKind;
  readonly variants: ArcVariant[];
}

/** Reads a cell's `timing` groups, and gathers those between the same two pins into one arc. */
export function readTiming(pins: CellPins, header: Header, isLatch: boolean): { arcs: Arc[]; checks: Check[] } {
  const pairs = new Map<string, PinPair>();
  const checks: Check[] = [];
  for (const [to, pin] of pins.pins.entries()) {
    for (const group of pin.all("timing")) {
      const type = group.textOf("timing_type") ?? "combinational";
      if (UNTIMED_TYPE.test(type)) continue;
      const check = CHECK_TYPE.exec(type);
      if (check === null && !ARC_TYPE.test(type)) {
        throw group.error(`"${type}" is not a timing_type.${suggest(type, COMMON_TYPES)}`);
      }
      for (const from of relatedPins(group, to, pins)) {
        if (check !== null) {
          const marginNs = ["rise_constraint", "fall_constraint"].map((name) =>
            header.table(group.find(name), header.timeNs),
          );
          const clockEdge = check[2] === "rising" ? RISE : FALL;
          checks.push({ kind: check[1] as Check["kind"], pin: to, clockPin: from, clockEdge, marginNs });
        } else if (to >= pins.inputCount && from !== to) {
          const kind = type.endsWith("_edge") ? "launch" : isLatch && type.startsWith("comb") ? "latch" : "logic";
          const pair = getOrCreate(pairs, `${to} ${from} ${kind}`, (): PinPair => ({ from, to, kind, variants: [] }));
          pair.variants.push(readVariant(group, transitionsOf(group, type, from, to, pins), pins, header));
        }
      }
    }
  }
  const arcs = [...pairs.values()]
    .sort((a, b) => a.to - b.to || a.from - b.from)
    .map(({ from, to, kind, variants }, index) => makeArc(index, from, to, kind, variants));
  return { arcs, checks };
}

function relatedPins(group: Statement, to: number, pins: CellPins): number[] {
  const everyBit = group.find("related_bus_pins");
  if (everyBit !== undefined) return pins.indicesOf(everyBit);
  const related = group.find("related_pin");
  if (related === undefined) return [];
  const indices = pins.indicesOf(related);
  // Between two buses, related_pin pairs bit with bit.
  const { bit } = pins.pins[to];
  const width = pins.pins.filter((pin) => pin.groups[0] === pins.pins[to].groups[0]).length;
  return bit >= 0 && related.words.length === 1 && indices.length === width ? [indices[bit]] : indices;
}

function transitionsOf(group: Statement, type: string, from: number, to: number, pins: CellPins): number {
  if (type.endsWith("_edge")) return type === "rising_edge" ? FROM_RISE : FROM_FALL;
  const stated = group.find("timing_sense");
  let sense = POSITIVE_UNATE | NEGATIVE_UNATE;
  if (stated !== undefined) {
    sense = SENSES.get(stated.text) ?? 0;
    if (sense === 0)
      throw stated.error(`"${stated.text}" is not a timing_sense.${suggest(stated.text, SENSES.keys())}`);
  } else if (from < pins.inputCount) {
    const response = pins.truthTable(pins.pins[to].find("function"))?.responseTo(from);
    if (response && response.follows !== response.opposes) sense = response.follows ? POSITIVE_UNATE : NEGATIVE_UNATE;
  }
  // The sense of a three-state arc says which edge of the control acts; the output may then go either way.
  if (!type.startsWith("three_state")) return sense;
  return (sense & POSITIVE_UNATE ? FROM_RISE : 0) | (sense & NEGATIVE_UNATE ? FROM_FALL : 0);
}

function readVariant(group: Statement, transitions: number, pins: CellPins, header: Header): ArcVariant {
  if (group.find("rise_propagation") ?? group.find("fall_propagation")) {
    throw group.error("Propagation tables are not supported. Use a library with cell_rise and cell_fall.");
  }
  const delayNs = ["cell_rise", "cell_fall"].map((name) => header.table(group.find(name), header.timeNs));
  const slewNs = ["rise_transition", "fall_transition"].map(
    (name, edge) => delayNs[edge] && (header.table(group.find(name), header.timeNs) ?? NO_SLEW),
  );
  return { transitions, when: pins.truthTable(group.find("when")), delayNs, slewNs };
}
