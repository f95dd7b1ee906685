/** What Tcl's commands share: usages, subcommands, options and indices. */
import { TclError } from "./parser.ts";

export interface TclCommand {
  (args: string[]): string;
  /** It pays for its own work. Any other command is charged for the length of its arguments and its result. */
  isFrugal?: boolean;
  /** It only passes its arguments on, and so may be given a value that is not known. */
  isCarrier?: boolean;
}

export type Entry = [name: string, command: TclCommand];

/** Stands in for a command that is not there, and gives its result. */
export type Unsupported = (name: string) => string;

/** A command that first checks its number of arguments against `usage`, in which `?x?` is optional and `…` is more. */
export function withUsage(usage: string, command: TclCommand): Entry {
  const [name, ...parameters] = usage.split(" ");
  const least = parameters.filter((parameter) => !/^[?…]/.test(parameter)).length;
  const most = usage.includes("…") ? Infinity : parameters.length;
  return [
    name,
    (args) => {
      if (args.length < least || args.length > most) throw wrongArguments(usage);
      return command(args);
    },
  ];
}

export function wrongArguments(usage: string): TclError {
  return new TclError(`Wrong number of arguments. Write: ${usage}`);
}

export function frugal([name, command]: Entry): Entry {
  return [name, Object.assign(command, { isFrugal: true })];
}

export function carrier([name, command]: Entry): Entry {
  return [name, Object.assign(command, { isCarrier: true })];
}

/** The name that `word` is, or else the only one that it abbreviates. */
export function abbreviated(word: string, names: Iterable<string>): string | undefined {
  const matches = [...names].filter((name) => name.startsWith(word));
  return matches.includes(word) ? word : matches.length === 1 ? matches[0] : undefined;
}

/** A command such as `string`, whose first argument chooses among subcommands. */
export function ensemble(name: string, subcommands: readonly Entry[], unsupported: Unsupported): Entry {
  const byName = new Map(subcommands);
  return withUsage(`${name} subcommand …`, ([word, ...args]) => {
    const subcommand = byName.get(word) ?? byName.get(abbreviated(word, byName.keys()) ?? "");
    return subcommand === undefined ? unsupported(`${name} ${word}`) : subcommand(args);
  });
}

/**
 * Splits the leading options from the other arguments, of which there are at least `kept`. In `known`, `-name=` takes a
 * value.
 */
export function withOptions(args: readonly string[], kept: number, known: string): [Map<string, string>, string[]] {
  const names = known.replaceAll("=", "").split(" ");
  const options = new Map<string, string>();
  let at = 0;
  while (at < args.length - kept && args[at].startsWith("-")) {
    const word = args[at++];
    if (word === "--") break;
    const name = abbreviated(word, names);
    if (name === undefined) throw new TclError(`The option "${word}" is not supported. These are: ${names.join(" ")}`);
    // Of two options that contradict each other, the later wins.
    options.delete(name);
    options.set(name, known.includes(`${name}=`) ? args[at++] : "");
  }
  if (args.length - at < kept) throw new TclError("An argument is missing after the options.");
  return [options, args.slice(at)];
}

/** The last of `alternatives` that was given. */
export function chosen(options: ReadonlyMap<string, string>, alternatives: string): string | undefined {
  return [...options.keys()].findLast((name) => alternatives.split(" ").includes(name));
}

export function flag(value: boolean): string {
  return value ? "1" : "0";
}

/** Reads an index such as `2`, `end`, `end-1` or `3+1`. */
export function indexIn(text: string, length: number): number {
  const match = /^\s*(end|[+-]?\d+)([+-]\d+)?\s*$/.exec(text);
  if (match === null) throw new TclError(`"${text.slice(0, 60)}" is no index. Write a whole number, end or end-1.`);
  return (match[1] === "end" ? length - 1 : Number(match[1])) + Number(match[2] ?? 0);
}

/** The start and the end, as `slice` takes them, of the items from `first` to `last`. */
export function spanIn(first: string, last: string, length: number): [number, number] {
  const start = Math.min(Math.max(indexIn(first, length), 0), length);
  return [start, Math.max(Math.min(indexIn(last, length) + 1, length), start)];
}

export function pairsOf(items: readonly string[]): [string, string][] {
  if (items.length % 2 !== 0) throw new TclError("A list of keys and values has a key without a value.");
  return Array.from({ length: items.length / 2 }, (_, i) => [items[2 * i], items[2 * i + 1]]);
}
