/** Tcl's `source`, and its commands for paths. Nothing here writes, and all that is read goes through `read`. */
import { dirname, isAbsolute, join, posix, resolve } from "node:path";
import { InputError, type Place } from "../../base/errors.ts";
import type { Input } from "../input.ts";
import { type Entry, ensemble, type TclCommand, type Unsupported, withUsage } from "./command.ts";
import type { Interpreter } from "./interpreter.ts";
import { joinList } from "./lists.ts";
import { TclError } from "./parser.ts";

export type ReadFile = (path: string, namedAt: Place) => Input;

const STEPS_PER_FILE = 500;

export function fileCommands(tcl: Interpreter, read: ReadFile, unsupported: Unsupported): Entry[] {
  /** The file, or else why none could be opened. */
  const open = (path: string): Input | InputError => {
    const { place } = tcl;
    const faults: InputError[] = [];
    for (const candidate of candidatesFor(path, [place.file, tcl.sourcedFiles[0]])) {
      tcl.spend(STEPS_PER_FILE);
      try {
        return read(candidate, place);
      } catch (error) {
        // A file that is there but damaged is blamed itself, and must not give way to another.
        if (!(error instanceof InputError) || error.place !== place) throw error;
        faults.push(error);
      }
    }
    return (
      faults.find(({ reason }) => !reason.startsWith("There is no file") || reason.includes("Did you mean")) ??
      faults[0]
    );
  };
  const exists: TclCommand = ([path]) => {
    const file = open(path);
    // A worker is sent files only, so it could not give the same answer about a folder.
    if (file instanceof InputError)
      return file.reason.includes("is a folder") ? unsupported("file exists FOLDER") : "0";
    tcl.spendOn(file.bytes.length);
    return "1";
  };
  /** What depends on the working folder stays relative, so that it means the same on a worker. */
  const normalized = (path: string): string => {
    if (isAbsolute(path)) return resolve(path);
    if (!isAbsolute(tcl.place.file)) return join(path);
    const file = open(path);
    return file instanceof InputError ? resolve(dirname(tcl.place.file), path) : file.name;
  };
  const partsOf = (path: string): string[] => path.match(/^\/|[^/]+/g) ?? [];
  const extensionOf = (path: string): string => /^\.[^/]*$/.exec(path.slice(path.lastIndexOf(".")))?.[0] ?? "";
  const subcommands = [
    withUsage("dirname path", ([path]) => posix.dirname(path)),
    withUsage("tail path", ([path]) => posix.basename(path)),
    withUsage("extension path", ([path]) => extensionOf(path)),
    withUsage("rootname path", ([path]) => path.slice(0, path.length - extensionOf(path).length)),
    withUsage("split path", ([path]) => joinList(partsOf(path))),
    withUsage("join path …", (paths) => {
      const parts = paths.flatMap(partsOf);
      return parts
        .slice(Math.max(parts.lastIndexOf("/"), 0))
        .join("/")
        .replace("//", "/");
    }),
    withUsage("normalize path", ([path]) => normalized(path)),
    withUsage("nativename path", ([path]) => path),
    withUsage("pathtype path", ([path]) => (isAbsolute(path) ? "absolute" : "relative")),
    withUsage("separator ?path?", () => "/"),
    ...["exists", "isfile", "readable"].map((name) => withUsage(`${name} path`, exists)),
  ];
  return [
    withUsage("source file …", (args) => {
      const file = open(args[args.length - 1]);
      if (file instanceof InputError) throw new TclError(file.reason);
      return tcl.source(file);
    }),
    ensemble("file", subcommands, unsupported),
    withUsage("pwd", () => "."),
  ];
}

/** Tcl looks in the working folder. Failing that, the file is looked for beside each of `neighbours`. */
function candidatesFor(path: string, neighbours: readonly string[]): string[] {
  if (isAbsolute(path)) return [path];
  const beside = neighbours.map((file) => join(dirname(file), path));
  // A file is recorded among the inputs by the path that opened it, and one beside a known file is the more lasting.
  return [...new Set([...beside.filter((other) => resolve(other) === resolve(path)), join(path), ...beside])];
}
