import { getOrCreate } from "../../base/arrays.ts";
import { suggest } from "../../base/spelling.ts";
import { type ByBoundAndEdge, EARLY, FALL, LATE, RISE } from "../../design/ids.ts";
import { TclError } from "../tcl/parser.ts";

interface Usage {
  readonly command: string;
  /** The options with their marks, and without. */
  readonly known: readonly string[];
  readonly names: readonly string[];
  readonly wanted: readonly string[];
}

const usages = new Map<string, Usage>();

function parseUsage(usage: string): Usage {
  const [command, ...parameters] = usage.trim().split(/\s+/);
  const known = parameters.filter((parameter) => /^[~!]?-/.test(parameter));
  const names = known.map((option) => option.replace(/[~!=]/g, ""));
  return { command, known, names, wanted: parameters.filter((parameter) => !known.includes(parameter)) };
}

/**
 * An SDC command's arguments, parsed against its usage, such as `set_load -min -max ~-wire_load VALUE OBJECTS`.
 * `-name=` takes a value, and `?NAME` may be left out. `~` marks an option that gets a warning, since it changes
 * nothing that is computed. `!` marks one that refuses the command, which would mean something else without it.
 */
export class Arguments {
  readonly positional: string[] = [];
  /** In the order given, since the order of `-through` matters. */
  readonly options: { readonly name: string; readonly value: string }[] = [];
  readonly unhonoured: string[] = [];
  readonly refused: string[] = [];

  constructor(usage: string, words: readonly string[]) {
    const { command, known, names, wanted } = getOrCreate(usages, usage, () => parseUsage(usage));
    for (let i = 0; i < words.length; i++) {
      const word = words[i];
      if (!/^-[a-z]/i.test(word)) {
        this.positional.push(word);
        continue;
      }
      const matches = names.includes(word) ? [word] : names.filter((name) => name.startsWith(word));
      if (matches.length > 1) throw new TclError(`To ${command}, "${word}" could be ${matches.join(" or ")}.`);
      if (matches.length === 0) throw new TclError(`${command} has no option "${word}".${suggest(word, names)}`);
      const option = known[names.indexOf(matches[0])];
      const value = option.endsWith("=") ? words[++i] : "";
      if (value === undefined) throw new TclError(`${word} needs a value.`);
      this.options.push({ name: matches[0], value });
      if (option.startsWith("~")) this.unhonoured.push(matches[0]);
      if (option.startsWith("!")) this.refused.push(matches[0]);
    }
    const least = wanted.filter((parameter) => !parameter.startsWith("?")).length;
    if (this.positional.length < least || (this.positional.length > wanted.length && !usage.endsWith("…"))) {
      const form = wanted.join(" ").replaceAll("?", "optionally ") || "nothing";
      throw new TclError(`Besides its options, ${command} takes ${form}, but has ${this.positional.length} arguments.`);
    }
  }

  has(name: string): boolean {
    return this.value(name) !== undefined;
  }

  value(name: string): string | undefined {
    return this.options.findLast((option) => option.name === name)?.value;
  }

  required(name: string): string {
    const value = this.value(name);
    if (value === undefined) throw new TclError(`The option ${name} is missing.`);
    return value;
  }

  /** Those of two alternatives that are named, or both if neither is. */
  either<T>(first: readonly string[], ifFirst: T, second: readonly string[], ifSecond: T): T[] {
    const [hasFirst, hasSecond] = [first, second].map((names) => names.some((name) => this.has(name)));
    return hasFirst === hasSecond ? [ifFirst, ifSecond] : [hasFirst ? ifFirst : ifSecond];
  }

  get bounds(): number[] {
    return this.either(["-max", "-setup", "-late"], LATE, ["-min", "-hold", "-early"], EARLY);
  }

  get edges(): number[] {
    return this.either(["-rise"], RISE, ["-fall"], FALL);
  }

  /** The indices into a `ByBoundAndEdge` that the options select. */
  get slots(): number[] {
    return this.bounds.flatMap((bound) => this.edges.map((edge) => 2 * bound + edge));
  }

  fill(values: ByBoundAndEdge, value: number): void {
    for (const slot of this.slots) values[slot] = value;
  }
}

/** The bit mask with a bit set for each of `members`. */
export function maskOf(members: readonly number[]): number {
  return members.reduce((mask, member) => mask | (1 << member), 0);
}
