/** Finds what a cell does, or needs, beyond what its arcs, checks and functions tell the timer and the optimiser. */
import { TO_FALL, TO_RISE, timedTransitions } from "../../design/library/arcs.ts";
import type { Arc, CellPin, Check } from "../../design/library/cell.ts";
import type { CellSource } from "./cell-source.ts";
import type { Statement } from "./syntax.ts";

const SPECIAL_FLAGS = ["is_level_shifter", "is_isolation_cell", "always_on", "pad_cell", "is_pad", "dont_touch"];
/** Cells for power gating, and those that work only if their inputs keep to some rule. */
const SPECIAL_MEMBERS = new Set([
  ...["retention_cell", "power_gating_cell", "switch_cell_type"],
  ...["contention_condition", "pin_equal", "pin_opposite"],
]);

/** Whether the cell does more, or less, than its functions say, so that no other may stand in for it. */
export function isSpecial({ group, pins }: CellSource, hasStorage: boolean): boolean {
  return (
    SPECIAL_FLAGS.some((flag) => group.isTrue(flag)) ||
    group.members.some(({ name }) => SPECIAL_MEMBERS.has(name)) ||
    (!hasStorage && group.find("clock_gating_integrated_cell") !== undefined) ||
    pins.pins.some((pin) => pin.direction === "internal") ||
    // An open drain, or the like, drives only one way. Tie cells have one too, and need no more.
    (pins.inputCount > 0 && pins.pins.some((pin) => pin.find("driver_type") && pin.find("function")))
  );
}

export function findCaveats(
  cell: CellSource,
  pins: readonly CellPin[],
  arcs: readonly Arc[],
  checks: readonly Check[],
): void {
  findIgnoredAttributes(cell);
  findUnknownNames(cell);
  findUntimedInputs(cell, pins, arcs);
  const table = cell.group.find("statetable");
  const isOpenLatch = ({ kind, from, to }: Arc): boolean =>
    kind === "logic" &&
    checks.some(({ pin }) => pin === from) &&
    arcs.some((other) => other.kind === "launch" && other.to === to);
  if (table !== undefined && arcs.some(isOpenLatch)) {
    const what =
      "looks like a latch, but has only a statetable. Its data passes as through a gate, with no time borrowing.";
    cell.caveat("statetable", table, "freeze", what);
  }
  for (const clock of cell.group.all("generated_clock")) findGeneratedClock(cell, clock);
}

function findIgnoredAttributes(cell: CellSource): void {
  const derate = cell.group.find("ocv_derate_group");
  if (derate !== undefined)
    cell.caveat("ocv", derate, "note", "has an ocv_derate_group, which is not honoured. Use set_timing_derate.");
  for (const pin of cell.pins.pins) {
    const pulse = pin.find("pulse_clock");
    if (pulse !== undefined) {
      const what = `has a pulse_clock on ${pin.name}, which is not honoured. Clock edges there follow from its arcs alone.`;
      cell.caveat("pulse", pulse, "freeze", what);
    }
    const classes = pin.find("connection_class");
    if (
      classes?.words.every(
        (word) => !["universal", "default", cell.header.textOf("default_connection_class")].includes(word),
      )
    )
      cell.caveat("class", classes, "freeze", `has a connection_class on ${pin.name}, which is not checked.`);
  }
}

function findUnknownNames(cell: CellSource): void {
  const { pins, registers } = cell;
  for (const pin of pins.pins.slice(pins.inputCount)) {
    for (const statement of [pin.find("function"), pin.find("three_state")]) {
      const unknown = pins.namesIn(statement, pin).find((name) => !pins.has(name) && !registers.isState(name));
      if (statement === undefined || unknown === undefined) continue;
      if (cell.group.all("pg_pin").some(({ text }) => text === unknown)) continue;
      cell.caveat(
        "name",
        statement,
        "freeze",
        `has no pin or state "${unknown}", so the logic of ${pin.name} is unknown.`,
      );
    }
  }
}

/** A gate that lacks an arc would look infinitely fast to the optimiser. */
function findUntimedInputs(cell: CellSource, pins: readonly CellPin[], arcs: readonly Arc[]): void {
  const { inputCount } = cell.pins;
  if (arcs.some(({ from }) => from >= inputCount) || cell.caveats.some(({ effect }) => effect !== "note")) return;
  for (const [to, { name, function: table, isTristate }] of pins.entries()) {
    const groups = cell.pins.pins[to];
    if (table?.variableCount !== inputCount || isTristate || groups.find("driver_type") !== undefined) continue;
    for (let from = 0; from < inputCount; from++) {
      const variants = arcs.flatMap((arc) => (arc.from === from && arc.to === to ? arc.variants : []));
      const timed = variants.reduce((mask, variant) => mask | timedTransitions(variant), 0);
      if (timed & TO_RISE && timed & TO_FALL) continue;
      const { follows, opposes } = table.responseTo(from);
      if (!follows && !opposes) continue;
      const edge = timed === 0 ? "" : timed & TO_RISE ? "falling " : "rising ";
      const what = `has no ${edge}delay from ${pins[from].name} to ${name}, so those paths are not timed.`;
      cell.caveat("no arc", groups.find("function") as Statement, "freeze", what);
    }
  }
}

function findGeneratedClock(cell: CellSource, clock: Statement): void {
  const { pins } = cell;
  const named = clock.find("clock_pin");
  const indices =
    named === undefined
      ? []
      : pins.indicesOf(
          named,
          named.words.filter((word) => pins.has(word)),
        );
  const what = `declares the generated clock "${clock.text}", which is not created. Put a create_generated_clock on its pin ${named?.text}.`;
  cell.caveat(`clock ${clock.text}`, clock, "note", what, indices.length === 1 ? indices : undefined);
}
