import type { ActivitySource, Storage } from "../../design/library/cell.ts";
import { HIDDEN } from "../../design/library/condition.ts";
import { readFlipFlop } from "./flip-flop.ts";
import type { CellPins, PinGroups } from "./pins.ts";
import type { Statement } from "./syntax.ts";

const STORAGE_GROUP = /^(ff|latch)(_bank)?$|^(statetable|memory)$/;

/** An `ff` or `latch` group, or a bank of either. */
interface Register {
  readonly isLatch: boolean;
  /** What the cell calls its state, and that state's complement. */
  readonly stateNames: readonly string[];
  readonly clock: Statement | undefined;
  readonly data: Statement | undefined;
  readonly clockNames: readonly string[];
  readonly dataNames: readonly string[];
  readonly resetNames: readonly string[];
}

/** What an input does to an output that shows a register's state. */
export type Role = "rising clock" | "falling clock" | "latch data" | "reset";

function storageGroupsOf(cell: Statement): Statement[] {
  return cell.members.filter(({ name }) => STORAGE_GROUP.test(name));
}

/** The cell's storage, if that is one bit. */
function loneRegisterOf(groups: readonly Statement[]): Statement | undefined {
  return groups.length === 1 && /^(ff|latch)$/.test(groups[0].name) ? groups[0] : undefined;
}

export function stateNamesOf(cell: Statement): string[] {
  return loneRegisterOf(storageGroupsOf(cell))?.words.slice(0, 2) ?? [];
}

/** What a cell stores, and which of its pins do what to that. */
export class Registers {
  private readonly groups: readonly Statement[];
  private readonly registers: readonly Register[];

  constructor(
    private readonly cell: Statement,
    private readonly pins: CellPins,
  ) {
    this.groups = storageGroupsOf(cell);
    this.registers = this.groups
      .filter(({ name }) => /^(ff|latch)/.test(name))
      .map((group) => {
        const clock = group.find("clocked_on") ?? group.find("enable");
        const data = group.find("next_state") ?? group.find("data_in");
        return {
          isLatch: group.name.startsWith("latch"),
          stateNames: group.words.slice(0, 2),
          clock,
          data,
          clockNames: pins.namesIn(clock),
          dataNames: pins.namesIn(data),
          resetNames: ["clear", "preset"].flatMap((name) => pins.namesIn(group.find(name))),
        };
      });
  }

  /** Whether a name in an expression is that of a state. */
  isState(name: string): boolean {
    const isNode = (group: Statement): boolean => group.name === "statetable" && group.words.includes(name);
    return this.registerOf(name) !== undefined || this.groups.some(isNode);
  }

  isReset({ name }: PinGroups): boolean {
    return this.registers.some(({ resetNames }) => resetNames.includes(name));
  }

  roleOf(from: number, output: PinGroups): Role | undefined {
    if (this.registers.length === 0) return undefined;
    const { name } = this.pins.pins[from];
    const reads = this.pins.namesIn(output.find("function") ?? output.find("state_function"), output);
    // A pin that the function names acts directly, as the clock of a clock gate does.
    if (reads.includes(name)) return undefined;
    const shown = reads.length === 0 ? this.registers : reads.flatMap((read) => this.registerOf(read) ?? []);
    for (const { isLatch, clock, clockNames, dataNames, resetNames } of shown) {
      if (clockNames.includes(name)) {
        const condition = this.pins.condition(clock, output);
        const response = condition?.table.responseTo(condition.pins.indexOf(from));
        if (reads.length === 0 || response === undefined || response.follows === response.opposes) return undefined;
        return response.follows ? "rising clock" : "falling clock";
      }
      if (isLatch && dataNames.includes(name)) return "latch data";
      if (reads.length > 0 && resetNames.includes(name)) return "reset";
    }
    return undefined;
  }

  /** `isTransparent` says whether data passes through an open latch to some output. */
  storage(isTransparent: boolean): Storage | undefined {
    const { groups, registers, pins } = this;
    if (groups.length === 0) return undefined;
    const isGate = this.cell.find("clock_gating_integrated_cell") !== undefined;
    const areAll = (latches: boolean): boolean =>
      !isGate && registers.length === groups.length && registers.every(({ isLatch }) => isLatch === latches);
    const kind = isTransparent || areAll(true) ? "latch" : areAll(false) ? "flip-flop" : "other";
    const register = loneRegisterOf(groups);
    if (register === undefined) return { kind, behaviour: "", nextState: undefined };
    const controls = register.members.map((member) => `${member.name}:${member.text.replace(/\s/g, "")}`);
    const isPlain = kind === "flip-flop" && pins.pins.every((pin) => pin.direction !== "internal");
    return {
      kind,
      behaviour: [register.name, ...controls.sort()].join(";"),
      nextState: pins.truthTable(registers[0].data),
      flipFlop: isPlain ? readFlipFlop(register, pins) : undefined,
    };
  }

  /** What makes an output switch, unless its function of the inputs says so. */
  sourceOf(output: PinGroups): ActivitySource | undefined {
    const { pins } = this;
    if (output.find("clock_gate_out_pin")?.text === "true") {
      const [clock, enable] = ["clock_gate_clock_pin", "clock_gate_enable_pin"].map((mark) =>
        pins.pins.find((pin) => pin.find(mark)?.text === "true"),
      );
      const isLowWhenOff = !this.cell.textOf("clock_gating_integrated_cell")?.includes("negedge");
      if (clock !== undefined && enable !== undefined && this.groups.length > 0)
        return { value: pins.logic.condition(`${clock.name} ${isLowWhenOff ? "&" : "| !"} ${enable.name}`) };
    }
    const statement = output.find("function");
    if (this.groups.length === 0 && pins.truthTable(statement, output) !== undefined) return undefined;
    const own = pins.condition(statement, output);
    const reads = pins.namesIn(statement, output);
    const register = reads.length === 1 ? this.registerOf(reads[0]) : undefined;
    if (own === undefined) return undefined;
    if (register === undefined) return own.pins.every((pin) => pin === HIDDEN) ? undefined : { value: own };
    const [value, clock] = [register.data, register.clock].map((control) => pins.condition(control, output));
    const inverts = own.table.at(0) === (register.stateNames[0] === bankOf(reads[0]));
    return value && clock && { value, clock, isLatch: register.isLatch, inverts };
  }

  private registerOf(stateName: string): Register | undefined {
    return this.registers.find(
      ({ stateNames }) => stateNames.includes(stateName) || stateNames.includes(bankOf(stateName)),
    );
  }
}

function bankOf(stateName: string): string {
  return stateName.replace(/\[\d+\]$/, "");
}
