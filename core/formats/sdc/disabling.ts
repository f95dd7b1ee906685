/** The commands that take pins and arcs out of timing: constants, and disabled timing. */
import type { DisabledArcs } from "../../design/constraints.ts";
import { NO_REMOVE, NO_RESIZE } from "../../design/design.ts";
import { FALL, type InstanceId, type PinId, RISE } from "../../design/ids.ts";
import type { Cell } from "../../design/library/cell.ts";
import { TclError } from "../tcl/parser.ts";
import type { Arguments } from "./arguments.ts";
import type { SdcContext } from "./context.ts";
import { namedPin } from "./environment.ts";

const CASE_VALUES = new Map([
  ["0", false],
  ["zero", false],
  ["1", true],
  ["one", true],
]);

export function declareDisablingCommands(sdc: SdcContext): void {
  declareConstants(sdc);
  sdc.command("set_disable_timing -from= -to= OBJECTS", (args) => assignDisabled(sdc, args, true));
  sdc.command("unset_disable_timing -from= -to= OBJECTS", (args) => assignDisabled(sdc, args, false));
}

function declareConstants(sdc: SdcContext): void {
  const { caseValues, caseEdges } = sdc.constraints;
  const clear = (list: string): PinId[] => {
    const pins = sdc.pins(list);
    for (const pin of pins) for (const map of [caseValues, caseEdges]) map.delete(pin);
    return pins;
  };
  sdc.command("set_case_analysis VALUE PINS", ({ positional: [text, list] }) => {
    const value = CASE_VALUES.get(text);
    if (value === undefined && !/^(rise|rising|fall|falling)$/.test(text))
      throw new TclError(`"${text}" is no case value. Write 0, 1, rising or falling.`);
    for (const pin of clear(list)) {
      if (value !== undefined) caseValues.set(pin, value);
      else caseEdges.set(pin, text.startsWith("ris") ? RISE : FALL);
    }
  });
  sdc.command("unset_case_analysis PINS", ({ positional: [list] }) => clear(list));
  const logicValues = new Map<PinId, boolean | undefined>();
  for (const name of ["zero", "one", "dc"]) {
    sdc.command(`set_logic_${name} PINS`, ({ positional: [list] }) => {
      for (const pin of sdc.pins(list)) logicValues.set(pin, CASE_VALUES.get(name));
    });
  }
  // Case analysis comes before a logic value, whichever is set first.
  sdc.finishers.push(() => {
    for (const [pin, value] of logicValues)
      if (value !== undefined && !caseValues.has(pin) && !caseEdges.has(pin)) caseValues.set(pin, value);
  });
}

function assignDisabled(sdc: SdcContext, args: Arguments, isDisabled: boolean): void {
  const { design, constraints, objects } = sdc;
  const assignPin = (pin: PinId): unknown =>
    isDisabled ? constraints.disabledPins.add(sdc.anchor(pin)) : constraints.disabledPins.delete(pin);
  const assignArcs = (instance: InstanceId): void => {
    const [from, to] = ["-from", "-to"].map((option) => namedPin(design.cellOf(instance), args.value(option)) ?? -1);
    const isOther = (arcs: DisabledArcs): boolean => arcs.from !== from || arcs.to !== to;
    const others = (constraints.disabledArcs.get(instance) ?? []).filter(isOther);
    design.lockInstance(instance, NO_REMOVE);
    constraints.disabledArcs.set(instance, isDisabled ? [...others, { from, to }] : others);
  };
  for (const { kind, id } of objects.resolve(args.positional[0], ["cell", "port", "pin", "lib_cell", "lib_pin"])) {
    if (kind.endsWith("cell")) {
      const cell = kind === "cell" ? undefined : design.library.cells[id];
      for (const option of cell === undefined ? [] : ["-from", "-to"]) namedPin(cell as Cell, args.value(option));
      for (const instance of cell === undefined ? [id as InstanceId] : keptInstancesOf(sdc, cell)) assignArcs(instance);
    } else if (args.has("-from") || args.has("-to")) {
      sdc.refuse("-from and -to are for cells. On a pin, set_disable_timing takes out every arc.");
    } else if (kind === "lib_pin") {
      const { cell, index } = objects.libPin(id);
      for (const instance of keptInstancesOf(sdc, cell)) assignPin(design.pinOf(instance, index));
    } else assignPin(id as PinId);
  }
}

/** What is set on a library cell would change with an instance's size, so its instances keep it and no others take it. */
function keptInstancesOf({ design }: SdcContext, cell: Cell): InstanceId[] {
  const instances = design.instances().filter((instance) => design.cellOf(instance) === cell);
  design.library.forbid(cell);
  for (const instance of instances) design.lockInstance(instance, NO_REMOVE | NO_RESIZE);
  return instances;
}
