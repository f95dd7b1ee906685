/** Tcl's commands for lists, strings, arrays and paths. */
import { basename, dirname, resolve } from "node:path";
import { matchesGlob } from "../../base/glob.ts";
import { withUsage } from "./control.ts";
import { toNumber } from "./expr.ts";
import type { Interpreter, TclCommand } from "./interpreter.ts";
import { joinList, splitList } from "./lists.ts";
import { TclError } from "./parser.ts";

const flag = (value: boolean): string => (value ? "1" : "0");

/** Reads an index such as `2`, `end` or `end-1`. */
function indexIn(text: string, length: number): number {
  return text.startsWith("end") ? length - 1 + toNumber(text.slice(3) || "0") : toNumber(text);
}

function range<T extends string | string[]>(items: T, first: string, last: string): T {
  return items.slice(Math.max(indexIn(first, items.length), 0), Math.max(indexIn(last, items.length) + 1, 0)) as T;
}

/** Splits leading options from the last `count` arguments, and refuses any that is not in `known`. */
function optionsBefore(args: string[], count: number, known: readonly string[]): [Set<string>, string[]] {
  const options = args.slice(0, args.length - count);
  const unknown = options.find((option) => !known.includes(option));
  if (unknown !== undefined)
    throw new TclError(`The option "${unknown}" is not supported. These are: ${known.join(" ")}`);
  return [new Set(options), args.slice(args.length - count)];
}

/** A command such as `string`, whose first argument chooses among subcommands. */
function ensemble(
  name: string,
  subcommands: [string, TclCommand][],
  unsupported: (name: string) => string,
): [string, TclCommand] {
  const byName = new Map(subcommands);
  return withUsage(
    `${name} subcommand …`,
    ([subcommand, ...args]) => byName.get(subcommand)?.(args) ?? unsupported(`${name} ${subcommand}`),
  );
}

export function valueCommands(tcl: Interpreter, unsupported: (name: string) => string): [string, TclCommand][] {
  const joined = (items: readonly string[], separator: string): string => {
    tcl.requireLength(items.reduce((length, item) => length + item.length + separator.length, 0));
    return items.join(separator);
  };
  const append = (name: string, separator: string, addition: string): string => {
    const old = tcl.peek(name) ?? "";
    return tcl.set(name, old === "" || addition === "" ? old + addition : old + separator + addition);
  };
  const elementsOf = (array: string): [string, string][] => {
    const [variables, key] = tcl.locate(array);
    tcl.spend(variables.size);
    return [...variables].flatMap(([name, value]): [string, string][] =>
      name.startsWith(`${key}(`) ? [[name.slice(key.length + 1, -1), value]] : [],
    );
  };
  const lengthOf: TclCommand = ([list]) => String(splitList(list).length);
  return [
    ["list", joinList],
    [
      "concat",
      (lists) =>
        joined(
          lists.map((list) => list.trim()).filter((list) => list !== ""),
          " ",
        ),
    ],
    withUsage("llength list", lengthOf),
    withUsage("lindex list …", ([list, ...indices]) =>
      indices.reduce((nested, index) => {
        const items = splitList(nested);
        return items[indexIn(index, items.length)] ?? "";
      }, list),
    ),
    withUsage("lrange list first last", ([list, first, last]) => joinList(range(splitList(list), first, last))),
    withUsage("lreverse list", ([list]) => joinList(splitList(list).reverse())),
    withUsage("lreplace list first last …", ([list, first, last, ...added]) => {
      const items = splitList(list);
      const start = Math.max(indexIn(first, items.length), 0);
      return joinList([
        ...items.slice(0, start),
        ...added,
        ...items.slice(Math.max(indexIn(last, items.length) + 1, start)),
      ]);
    }),
    withUsage("lappend name …", ([name, ...items]) => append(name, " ", joinList(items))),
    withUsage("append name …", ([name, ...texts]) => append(name, "", joined(texts, ""))),
    withUsage("lassign list …", ([list, ...names]) => {
      const items = splitList(list);
      for (const [i, name] of names.entries()) tcl.set(name, items[i] ?? "");
      return joinList(items.slice(names.length));
    }),
    withUsage("lsearch … list pattern", (args) => {
      const [options, [list, pattern]] = optionsBefore(args, 2, ["-all", "-inline", "-not", "-exact", "-glob"]);
      const matches = (item: string): boolean =>
        options.has("-exact") ? item === pattern : matchesGlob(pattern, item);
      const found = splitList(list).flatMap((item, i) =>
        matches(item) === options.has("-not") ? [] : options.has("-inline") ? item : String(i),
      );
      return options.has("-all") ? joinList(found) : (found[0] ?? (options.has("-inline") ? "" : "-1"));
    }),
    withUsage("lsort … list", (args) => {
      const [options, [list]] = optionsBefore(args, 1, [
        "-unique",
        "-integer",
        "-real",
        "-decreasing",
        "-increasing",
        "-ascii",
      ]);
      const items = options.has("-unique") ? [...new Set(splitList(list))] : splitList(list);
      items.sort(options.has("-integer") || options.has("-real") ? (a, b) => toNumber(a) - toNumber(b) : undefined);
      return joinList(options.has("-decreasing") ? items.reverse() : items);
    }),
    withUsage("join list ?separator?", ([list, separator = " "]) => joined(splitList(list), separator)),
    withUsage("split text ?characters?", ([text, characters = " \t\n"]) =>
      joinList(characters === "" ? [...text] : text.split(new RegExp(`[${characters.replace(/[\\\]^-]/g, "\\$&")}]`))),
    ),
    withUsage("format template …", ([template, ...values]) => format(template, values)),
    ensemble(
      "string",
      [
        withUsage("length text", ([text]) => String(text.length)),
        withUsage("equal first second", ([first, second]) => flag(first === second)),
        withUsage("compare first second", ([first, second]) => (first < second ? "-1" : flag(first > second))),
        withUsage("match pattern text", ([pattern, text]) => flag(matchesGlob(pattern, text))),
        withUsage("first needle text", ([needle, text]) => String(text.indexOf(needle))),
        withUsage("index text index", ([text, index]) => range(text, index, index)),
        withUsage("range text first last", ([text, first, last]) => range(text, first, last)),
        withUsage("trim text", ([text]) => text.trim()),
        withUsage("tolower text", ([text]) => text.toLowerCase()),
        withUsage("toupper text", ([text]) => text.toUpperCase()),
      ],
      unsupported,
    ),
    ensemble(
      "array",
      [
        withUsage("names array", ([array]) => joinList(elementsOf(array).map(([index]) => index))),
        withUsage("get array", ([array]) => joinList(elementsOf(array).flat())),
        withUsage("size array", ([array]) => String(elementsOf(array).length)),
        withUsage("set array pairs", ([array, pairs]) => {
          const items = splitList(pairs);
          for (let i = 0; i + 1 < items.length; i += 2) tcl.set(`${array}(${items[i]})`, items[i + 1]);
          return "";
        }),
      ],
      unsupported,
    ),
    ensemble(
      "info",
      [
        withUsage("exists name", ([name]) => flag(tcl.peek(name) !== undefined)),
        ["script", () => resolve(tcl.place.file)],
      ],
      unsupported,
    ),
    // These work on a path's text alone; nothing here touches a file.
    ensemble(
      "file",
      [
        withUsage("dirname path", ([path]) => dirname(path)),
        withUsage("tail path", ([path]) => basename(path)),
        withUsage("normalize path", ([path]) => resolve(dirname(tcl.place.file), path)),
        withUsage("join path …", (paths) =>
          joined(
            paths.slice(
              Math.max(
                paths.findLastIndex((path) => path.startsWith("/")),
                0,
              ),
            ),
            "/",
          ),
        ),
      ],
      unsupported,
    ),
  ];
}

function format(template: string, values: string[]): string {
  return template.replace(
    /%([-0]?)(\d{0,2})(?:\.(\d{1,2}))?(.?)/g,
    (specifier, align: string, width: string, precision: string | undefined, kind: string) => {
      if (kind === "%") return "%";
      const value = values.shift();
      if (value === undefined) throw new TclError(`No value is left for "${specifier}".`);
      let text = value;
      if (kind === "d" || kind === "x") text = Math.trunc(toNumber(value)).toString(kind === "x" ? 16 : 10);
      else if (kind === "f") text = toNumber(value).toFixed(Number(precision ?? 6));
      else if (kind !== "s") throw new TclError(`"${specifier}" is not supported. Use %s, %d, %x or %f.`);
      return align === "-" ? text.padEnd(Number(width)) : text.padStart(Number(width), align || " ");
    },
  );
}
