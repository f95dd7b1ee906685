import type { Place, Warn } from "../../base/errors.ts";
import { nearestSpelling } from "../../base/spelling.ts";
import type { Design } from "../../design/design.ts";
import type { Input } from "../input.ts";
import { controlCommands } from "../tcl/control.ts";
import { Interpreter } from "../tcl/interpreter.ts";
import { TclError } from "../tcl/parser.ts";
import { valueCommands } from "../tcl/values.ts";
import { declareClockCommands } from "./clocks.ts";
import { SdcContext } from "./context.ts";
import { declareEnvironmentCommands } from "./environment.ts";
import { declareExceptionCommands } from "./exceptions.ts";
import { declareOperatingPointCommands } from "./operating-point.ts";
import { declareQueries } from "./queries.ts";

const OUTSIDE_WORLD = /^(exec|open|socket|load|cd|glob|exit|file \w+)$/;
/** The Tcl step budget for each pin, so that a script may loop over the objects of a design of any size. */
const STEPS_PER_PIN = 100;

/** Runs SDC files, in order and with shared variables, into the design's constraints. `read` serves `source`. */
export function readSdc(
  inputs: readonly Input[],
  design: Design,
  warn: Warn,
  read: (path: string, namedAt: Place) => Input,
): void {
  const unsupported = (name: string): string => {
    const nearest = nearestSpelling(name, tcl.commands.keys());
    const isSlip = nearest !== undefined && Math.abs(nearest.length - name.length) <= 2;
    if (OUTSIDE_WORLD.test(name))
      sdc.warn(`"${name}" is not honoured: constraints cannot run programs, write files or open sockets.`);
    else sdc.warn(`The command "${name}" is not honoured.${isSlip ? ` Did you mean "${nearest}"?` : ""}`);
    return "";
  };
  const tcl: Interpreter = new Interpreter((name, args) => {
    // In an unbraced data[3] or data[*], Tcl takes the index for a command.
    if (args.length === 0 && /^[\d*?:]+$/.test(name)) return `[${name}]`;
    if (!/^[a-z_][\w:.]*$/i.test(name)) throw new TclError(`${JSON.stringify(name.slice(0, 60))} is not a command.`);
    return unsupported(name);
  });
  const sdc = new SdcContext(design, tcl, warn);
  tcl.allow(STEPS_PER_PIN * design.pinIdLimit);
  for (const [name, command] of [...controlCommands(tcl, read), ...valueCommands(tcl, unsupported)])
    tcl.commands.set(name, command);
  // These only print or label, and so leave timing as it is.
  for (const name of ["puts", "echo", "group_path"]) tcl.commands.set(name, () => "");
  declareQueries(sdc);
  declareClockCommands(sdc);
  declareEnvironmentCommands(sdc);
  declareExceptionCommands(sdc);
  declareOperatingPointCommands(sdc);
  for (const input of inputs) tcl.source(input);
}
