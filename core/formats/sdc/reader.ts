import type { Warn } from "../../base/errors.ts";
import { nearestSpelling } from "../../base/spelling.ts";
import type { Design } from "../../design/design.ts";
import type { DesignFiles } from "../design-files.ts";
import type { Input } from "../input.ts";
import { abbreviated, carrier, type TclCommand } from "../tcl/command.ts";
import type { ReadFile } from "../tcl/files.ts";
import { Interpreter } from "../tcl/interpreter.ts";
import { standardCommands } from "../tcl/library.ts";
import { TclError } from "../tcl/parser.ts";
import { declareConstraintCommands } from "./commands.ts";
import { SdcContext } from "./context.ts";
import { declareOperatingPointCommands } from "./operating-point.ts";
import { declareQueries } from "./queries.ts";
import { declareVariables } from "./variables.ts";

const OUTSIDE_WORLD =
  /^(exec|open|close|gets|read|socket|load|cd|glob|exit|file (mkdir|delete|copy|rename|link|tempfile))$/;
/** These only print or label, and so leave timing as it is. */
const HARMLESS = ["puts", "echo", "flush", "group_path", "suppress_msg", "unsuppress_msg"];
/** The Tcl step budget for each pin, so that a script may loop over the objects of a design of any size. */
const STEPS_PER_PIN = 100;

/** Runs SDC files, in order and with shared variables, into the design's constraints. `read` serves `source`. */
export function readSdc(
  inputs: readonly Input[],
  design: Design,
  warn: Warn,
  read: ReadFile,
  variables?: DesignFiles["sdcVariables"],
): void {
  const tcl: Interpreter = new Interpreter((name) => standInFor(sdc, name));
  const sdc = new SdcContext(design, tcl, warn);
  tcl.allow(STEPS_PER_PIN * design.pinIdLimit);
  for (const entry of standardCommands(tcl, read, (name) => unsupported(sdc, name))) tcl.commands.set(...entry);
  for (const name of HARMLESS) tcl.commands.set(...carrier([name, () => ""]));
  const source = tcl.commands.get("source") as TclCommand;
  for (const name of ["read_sdc", "include"])
    sdc.query(`${name} -echo -verbose !-mode= FILE`, ({ positional }) => source(positional));
  sdc.command(
    "set_cmd_units -time= -capacitance= -resistance= -voltage= -current= -power= -distance= -digits=",
    (args) => {
      tcl.call(["set_units", ...args.options.flatMap(({ name, value }) => (name === "-digits" ? [] : [name, value]))]);
    },
  );
  declareVariables(sdc, variables);
  declareQueries(sdc);
  declareConstraintCommands(sdc);
  declareOperatingPointCommands(sdc);
  for (const input of inputs) tcl.source(input);
  for (const finish of sdc.finishers) finish();
}

/** As in OpenSTA, a command may be abbreviated, or be named within the namespace `sta`. */
function standInFor(sdc: SdcContext, name: string): TclCommand {
  const { commands } = sdc.tcl;
  // In an unbraced data[3] or data[*], Tcl takes the index for a command.
  if (/^[\d*?:]+$/.test(name)) return (args) => (args.length === 0 ? `[${name}]` : notACommand(name));
  if (!/^[a-z_][\w:.]*$/i.test(name)) notACommand(name);
  sdc.tcl.spend(commands.size / 16);
  const meant = OUTSIDE_WORLD.test(name) ? undefined : abbreviated(name.replace(/^sta::/, ""), commands.keys());
  return commands.get(meant ?? "") ?? carrier([name, () => unsupported(sdc, name)])[1];
}

function notACommand(name: string): never {
  throw new TclError(`${JSON.stringify(name.slice(0, 60))} is not a command.`);
}

function unsupported(sdc: SdcContext, name: string): string {
  const nearest = nearestSpelling(name, sdc.tcl.commands.keys());
  const isSlip = nearest !== undefined && Math.abs(nearest.length - name.length) <= 2;
  if (OUTSIDE_WORLD.test(name))
    sdc.warn(`"${name}" is not honoured: constraints cannot run programs, write files or open sockets.`);
  else sdc.warn(`The command "${name}" is not honoured.${isSlip ? ` Did you mean "${nearest}"?` : ""}`);
  return sdc.tcl.unknownResultOf(name);
}
