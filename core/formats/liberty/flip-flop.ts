import type { Control, FlipFlop } from "../../design/library/flip-flop.ts";
import { TruthTable } from "../../logic/truth-table.ts";
import type { CellPins } from "./pins.ts";
import type { Statement } from "./syntax.ts";

interface Literal {
  readonly pin: number;
  readonly level: boolean;
}

const holds = ({ pin, level }: Literal, minterm: number): boolean => ((minterm >> pin) & 1) === Number(level);

function supportOf(table: TruthTable | undefined): Literal[] {
  if (table === undefined) return [];
  return Array.from({ length: table.variableCount }, (_, pin) => {
    const { follows, opposes } = table.responseTo(pin);
    return [...(follows ? [{ pin, level: true }] : []), ...(opposes ? [{ pin, level: false }] : [])];
  }).flat();
}

/** The one variable, or its complement, that a function is. */
function literalOf(table: TruthTable | undefined): Literal | undefined {
  const support = supportOf(table);
  return support.length === 1 ? support[0] : undefined;
}

/** Reads a next state as a data input, alone or under an enable. `state` is the variable of the present state. */
function loadingOf(next: TruthTable | undefined, state: number): { data: Literal; enable?: Literal } | undefined {
  const inputs = supportOf(next).filter(({ pin }) => pin !== state);
  if (next === undefined || inputs.length > 3) return undefined;
  if (literalOf(next) !== undefined && inputs.length === 1) return { data: inputs[0] };
  return inputs
    .flatMap((data) => inputs.map((enable) => ({ data, enable })))
    .find(({ data, enable }) =>
      TruthTable.of(next.variableCount, (minterm) =>
        holds(holds(enable, minterm) ? data : { pin: state, level: true }, minterm),
      ).equals(next),
    );
}

/** Undefined for an `ff` group that does more than a `FlipFlop` can say, as a scan cell's does. */
export function readFlipFlop(group: Statement, pins: CellPins): FlipFlop | undefined {
  const { inputCount } = pins;
  const clock = literalOf(pins.truthTable(group.find("clocked_on")));
  const loading = loadingOf(pins.truthTable(group.find("next_state")), inputCount);
  if (clock === undefined || loading === undefined || group.find("clocked_on_also") !== undefined) return undefined;
  const { data, enable } = loading;
  const controls: Control[] = [];
  for (const name of ["clear", "preset"].filter((other) => group.find(other) !== undefined)) {
    const reset = literalOf(pins.truthTable(group.find(name)));
    if (reset === undefined) return undefined;
    const value = (name === "preset") === data.level;
    controls.push({ pin: reset.pin, role: "asynchronous", activeAt: reset.level, value });
  }
  if (enable !== undefined) controls.push({ pin: enable.pin, role: "enable", activeAt: enable.level, value: false });
  const inputs = [clock, data, ...controls].map(({ pin }) => pin).sort((a, b) => a - b);
  if (inputs.length !== inputCount || inputs.some((pin, index) => pin !== index)) return undefined;
  const outputs = pins.pins
    .slice(inputCount)
    .map((pin) => (pin.find("three_state") ? undefined : literalOf(pins.truthTable(pin.find("function")))));
  if (outputs.length === 0 || outputs.some((output) => output?.pin !== inputCount)) return undefined;
  const inverts = outputs.map((output) => output?.level !== data.level);
  return { clock: clock.pin, isFalling: !clock.level, data: data.pin, controls, inverts };
}
