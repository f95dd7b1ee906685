import { type Entry, ensemble, flag, frugal, pairsOf, type Unsupported, withUsage, wrongArguments } from "./command.ts";
import { loop } from "./control.ts";
import { isTrue, sum } from "./expr.ts";
import type { Interpreter } from "./interpreter.ts";
import { joinList, splitList } from "./lists.ts";
import type { Matchers } from "./matchers.ts";
import { TclError } from "./parser.ts";
import { Recent } from "./recent.ts";

type Dictionary = Map<string, string>;

const parse = (text: string): Dictionary => new Map(pairsOf(splitList(text)));
const textOf = (entries: Iterable<[string, string]>): string => joinList([...entries].flat());

export function dictCommand(tcl: Interpreter, matchers: Matchers, unsupported: Unsupported): Entry {
  const recent = new Recent(parse, (steps) => tcl.spend(steps));
  const lookUp = (text: string, keys: readonly string[]): string =>
    keys.reduce((nested, key) => {
      tcl.spendOn(key.length);
      const value = recent.get(nested).get(key);
      if (value === undefined) throw new TclError(`The dictionary has no key "${key.slice(0, 60)}".`);
      return value;
    }, text);
  /** The dictionary with the value at a path of keys changed, or removed if `change` gives none. */
  const edited = (text: string, [key, ...deeper]: string[], change: (old?: string) => string | undefined): string => {
    const dictionary = recent.take(text);
    const old = dictionary.get(key);
    const value = deeper.length > 0 ? edited(old ?? "", deeper, change) : change(old);
    if (value === undefined) dictionary.delete(key);
    else dictionary.set(key, value);
    const isNew = old === undefined && value !== undefined && text !== "";
    const written = isNew ? joinList([key, value]) : textOf(dictionary);
    tcl.spendOn(written.length);
    return recent.keep(isNew ? `${text} ${written}` : written, dictionary);
  };
  const edit = (name: string, keys: string[], change: (old?: string) => string | undefined): string =>
    tcl.set(name, edited(tcl.known(name, ""), keys, change));
  const each = (
    names: string,
    text: string,
    script: string,
    collect?: (pair: [string, string], result: string) => void,
  ): string => {
    const [keyName, valueName, extra] = splitList(names);
    if (valueName === undefined || extra !== undefined) throw new TclError("Name two variables: a key and a value.");
    const pairs = [...parse(text)];
    let pair = pairs[0];
    const proceed = (round: number): boolean => {
      if (round === pairs.length) return false;
      pair = pairs[round];
      tcl.set(keyName, pair[0]);
      tcl.set(valueName, pair[1]);
      return true;
    };
    return loop(tcl, tcl.body(script), proceed, (result) => collect?.(pair, result));
  };
  /** Runs a script with keys as variables, and writes those back however it ends. */
  const opened = (name: string, path: string[], names: [key: string, name: string][], script: string): string => {
    const dictionary = recent.take(lookUp(tcl.known(name), path));
    for (const [key, variable] of names) {
      if (dictionary.has(key)) tcl.set(variable, dictionary.get(key) as string);
      else tcl.variables.make(variable).value = undefined;
    }
    try {
      return tcl.run(tcl.body(script));
    } finally {
      for (const [key, variable] of names) edit(name, [...path, key], () => tcl.peek(variable));
    }
  };

  const lookUps = [
    withUsage("get dictionary …", ([text, ...keys]) =>
      keys.length > 0 ? lookUp(text, keys) : textOf(recent.take(text)),
    ),
    withUsage("exists dictionary key …", ([text, ...keys]) => {
      try {
        return flag(recent.get(lookUp(text, keys.slice(0, -1))).has(keys[keys.length - 1]));
      } catch (error) {
        if (!(error instanceof TclError)) throw error;
        tcl.spend(20);
        return "0";
      }
    }),
    withUsage("size dictionary", ([text]) => String(recent.get(text).size)),
    withUsage("set name key value …", ([name, ...rest]) => edit(name, rest.slice(0, -1), () => rest.at(-1))),
    withUsage("unset name key …", ([name, ...keys]) => edit(name, keys, () => undefined)),
    withUsage("incr name key ?amount?", ([name, key, amount = "1"]) =>
      edit(name, [key], (old = "0") => sum(old, amount)),
    ),
    withUsage("append name key …", ([name, key, ...texts]) =>
      edit(name, [key], (old = "") => old + tcl.join(texts, "")),
    ),
    withUsage("lappend name key …", ([name, key, ...items]) =>
      edit(name, [key], (old = "") => joinList(splitList(old).concat(items))),
    ),
  ];
  const walks = [
    withUsage("create …", (items) => textOf(new Map(pairsOf(items)))),
    withUsage("keys dictionary ?pattern?", ([text, glob]) =>
      joinList([...parse(text).keys()].filter(matchers.glob(glob))),
    ),
    withUsage("values dictionary ?pattern?", ([text, glob]) =>
      joinList([...parse(text).values()].filter(matchers.glob(glob))),
    ),
    withUsage("merge …", (texts) => textOf(new Map(texts.flatMap((text) => [...parse(text)])))),
    withUsage("replace dictionary …", ([text, ...items]) => textOf(new Map([...parse(text), ...pairsOf(items)]))),
    withUsage("remove dictionary …", ([text, ...keys]) => {
      const dictionary = parse(text);
      for (const key of keys) dictionary.delete(key);
      return textOf(dictionary);
    }),
    withUsage("for names dictionary body", ([names, text, body]) => each(names, text, body)),
    withUsage("map names dictionary body", ([names, text, body]) => {
      const mapped: Dictionary = new Map();
      each(names, text, body, (_, result) => mapped.set(tcl.known(splitList(names)[0]), result));
      return textOf(mapped);
    }),
    withUsage("filter dictionary kind …", ([text, kind, ...rest]) => {
      const kept: [string, string][] = [];
      const side = ["key", "value"].indexOf(kind);
      if (kind === "script" && rest.length === 2)
        each(rest[0], text, rest[1], (pair, result) => isTrue(result) && kept.push(pair));
      else if (side < 0) throw wrongArguments("dict filter dictionary key|value patterns, or script names body");
      else {
        const tests = rest.map((glob) => matchers.glob(glob));
        tcl.spendOn(tests.length * text.length);
        for (const pair of parse(text)) if (tests.some((matches) => matches(pair[side]))) kept.push(pair);
      }
      return textOf(kept);
    }),
    withUsage("with name … body", ([name, ...rest]) => {
      const path = rest.slice(0, -1);
      const keys = [...recent.get(lookUp(tcl.known(name), path)).keys()];
      return opened(
        name,
        path,
        keys.map((key) => [key, key]),
        rest[rest.length - 1],
      );
    }),
    withUsage("update name key variable … body", ([name, ...rest]) =>
      opened(name, [], pairsOf(rest.slice(0, -1)), rest[rest.length - 1]),
    ),
  ];
  // Only a subcommand that walks a whole dictionary pays for its length.
  const charged = walks.map(
    ([name, command]): Entry => [
      name,
      (args) => {
        tcl.spendOn(args.reduce((length, arg) => length + arg.length, 0));
        return command(args);
      },
    ],
  );
  return frugal(ensemble("dict", [...lookUps, ...charged], unsupported));
}
