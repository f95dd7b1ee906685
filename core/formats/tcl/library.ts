import type { Entry, Unsupported } from "./command.ts";
import { controlCommands } from "./control.ts";
import { dictCommand } from "./dict.ts";
import { fileCommands, type ReadFile } from "./files.ts";
import type { Interpreter } from "./interpreter.ts";
import { listCommands } from "./list-commands.ts";
import { Matchers } from "./matchers.ts";
import { scopeCommands } from "./scopes.ts";
import { stringCommands } from "./strings.ts";

/** The commands of Tcl 8.6 that neither run programs nor write files. */
export function standardCommands(tcl: Interpreter, read: ReadFile, unsupported: Unsupported): Entry[] {
  const matchers = new Matchers((steps) => tcl.spend(steps));
  return [
    ...controlCommands(tcl, matchers),
    ...scopeCommands(tcl, matchers, unsupported),
    ...listCommands(tcl, matchers),
    dictCommand(tcl, matchers, unsupported),
    ...stringCommands(tcl, matchers, unsupported),
    ...fileCommands(tcl, read, unsupported),
  ];
}
