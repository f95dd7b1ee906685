import { carrier, chosen, type Entry, frugal, indexIn, spanIn, withOptions, withUsage } from "./command.ts";
import { toNumber } from "./expr.ts";
import type { Interpreter } from "./interpreter.ts";
import { concatenate, joinList, splitList } from "./lists.ts";
import type { Matchers } from "./matchers.ts";
import { TclError } from "./parser.ts";
import { Recent } from "./recent.ts";

export function listCommands(tcl: Interpreter, matchers: Matchers): Entry[] {
  const recent = new Recent(splitList, (steps) => tcl.spend(steps));
  const indicesIn = (words: string[]): string[] => words.flatMap((word) => recent.get(word));
  const elementAt = (list: string, indices: readonly string[]): string =>
    indices.reduce((nested, index) => {
      const items = recent.get(nested);
      return items[indexIn(index, items.length)] ?? "";
    }, list);
  const replaced = (list: string, [index, ...deeper]: string[], value: string): string => {
    if (index === undefined) return value;
    const items = recent.take(list);
    const at = indexIn(index, items.length);
    if (at < 0 || at > items.length) throw new TclError(`The list has no element ${index}.`);
    items[at] = replaced(items[at] ?? "", deeper, value);
    return joinList(items);
  };
  const append = withUsage("lappend name …", ([name, ...added]) => {
    const [old, addition] = [tcl.peek(name) ?? "", joinList(added)];
    const text = old === "" || addition === "" ? old + addition : `${old} ${addition}`;
    const items = recent.takeIfKnown(old);
    tcl.spendOn(addition.length);
    for (const item of added) items?.push(item);
    return tcl.set(name, items === undefined ? text : recent.keep(text, items));
  });
  return [
    carrier(["list", joinList]),
    carrier(["concat", concatenate]),
    frugal(carrier(append)),
    frugal(withUsage("llength list", ([list]) => String(recent.get(list).length))),
    frugal(withUsage("lindex list …", ([list, ...indices]) => elementAt(list, indicesIn(indices)))),
    withUsage("lrange list first last", ([list, first, last]) => {
      const items = splitList(list);
      return joinList(items.slice(...spanIn(first, last, items.length)));
    }),
    withUsage("lreverse list", ([list]) => joinList(splitList(list).reverse())),
    withUsage("lreplace list first last …", ([list, first, last, ...added]) => {
      const items = splitList(list);
      const [start, end] = spanIn(first, last, items.length);
      return joinList(items.slice(0, start).concat(added, items.slice(end)));
    }),
    withUsage("linsert list index …", ([list, index, ...added]) => {
      const items = splitList(list);
      const at = Math.max(indexIn(index, items.length + 1), 0);
      return joinList(items.slice(0, at).concat(added, items.slice(at)));
    }),
    withUsage("lset name … value", ([name, ...rest]) =>
      tcl.set(name, replaced(tcl.known(name), indicesIn(rest.slice(0, -1)), rest[rest.length - 1])),
    ),
    withUsage("lrepeat count …", ([count, ...items]) => repeated(tcl, `${joinList(items)} `, count).trim()),
    withUsage("lassign list …", ([list, ...names]) => {
      const items = splitList(list);
      for (const [i, name] of names.entries()) tcl.set(name, items[i] ?? "");
      return joinList(items.slice(names.length));
    }),
    withUsage("lsearch … list pattern", (args) => {
      const known = "-all -inline -not -exact -glob -regexp -sorted -nocase -ascii -integer -real -start= -index=";
      const [options, [list, pattern]] = withOptions(args, 2, known);
      const style = chosen(options, "-exact -glob -regexp -sorted")?.replace("-sorted", "-exact") ?? "-glob";
      const isNumeric = style === "-exact" && (chosen(options, "-ascii -integer -real") ?? "-ascii") !== "-ascii";
      const matches = isNumeric
        ? (item: string) => toNumber(item) === toNumber(pattern)
        : matchers.of(style, pattern, options.has("-nocase"));
      const [items, indices] = [splitList(list), splitList(options.get("-index") ?? "")];
      const found: string[] = [];
      for (let at = Math.max(indexIn(options.get("-start") ?? "0", items.length), 0); at < items.length; at++) {
        if (matches(elementAt(items[at], indices)) === options.has("-not")) continue;
        found.push(options.has("-inline") ? items[at] : String(at));
        if (!options.has("-all")) return found[0];
      }
      return options.has("-all") || options.has("-inline") ? joinList(found) : "-1";
    }),
    withUsage("lsort … list", (args) => {
      const known =
        "-ascii -dictionary -integer -real -command= -increasing -decreasing -nocase -unique -indices -index= -stride=";
      const [options, [list]] = withOptions(args, 1, known);
      const [items, stride] = [splitList(list), toNumber(options.get("-stride") ?? "1")];
      if (!Number.isInteger(stride) || stride < 1 || items.length % stride !== 0)
        throw new TclError("The length of the list must be a multiple of its -stride.");
      const indices = splitList(options.get("-index") ?? "");
      const offset = stride > 1 ? indexIn(indices.shift() ?? "0", stride) : 0;
      const starts = Array.from({ length: items.length / stride }, (_, group) => group * stride);
      const keys = starts.map((start) => elementAt(items[start + offset] ?? "", indices));
      const order = orderOf(tcl, options);
      const compare = (a: number, b: number): number => order(keys[a / stride], keys[b / stride]);
      tcl.spendOn(list.length * Math.log2(items.length + 1));
      starts.sort(chosen(options, "-increasing -decreasing") === "-decreasing" ? (a, b) => compare(b, a) : compare);
      const kept = starts.filter(
        (start, i) => !options.has("-unique") || i + 1 === starts.length || compare(start, starts[i + 1]) !== 0,
      );
      const places = kept.flatMap((start) => Array.from({ length: stride }, (_, i) => start + i));
      return joinList(places.map((at) => (options.has("-indices") ? String(at) : items[at])));
    }),
    withUsage("join list ?separator?", ([list, separator = " "]) => tcl.join(splitList(list), separator)),
    withUsage("split text ?characters?", ([text, characters = " \t\n\r"]) => {
      if (characters === "" || text === "") return joinList([...text]);
      return joinList(text.split(new RegExp(`[${characters.replace(/[\\\]^-]/g, "\\$&")}]`)));
    }),
  ];
}

export function repeated(tcl: Interpreter, text: string, count: string): string {
  const times = text === "" ? 0 : Math.max(toNumber(count), 0);
  tcl.requireLength(text.length * times);
  return text.repeat(times);
}

export function compareTexts(a: string, b: string): number {
  return a < b ? -1 : Number(a > b);
}

function orderOf(tcl: Interpreter, options: ReadonlyMap<string, string>): (a: string, b: string) => number {
  const style = chosen(options, "-ascii -dictionary -integer -real -command");
  const words = splitList(options.get("-command") ?? "");
  if (style === "-command") return (a, b) => toNumber(tcl.call([...words, a, b]));
  if (style === "-integer" || style === "-real") return (a, b) => toNumber(a) - toNumber(b);
  if (style === "-dictionary") return compareAsDictionary;
  return options.has("-nocase") ? (a, b) => compareTexts(a.toLowerCase(), b.toLowerCase()) : compareTexts;
}

/** Runs of digits compare as numbers. Case and leading zeros only break ties. */
function compareAsDictionary(first: string, second: string): number {
  const [as, bs] = [first, second].map((text): string[] => text.match(/\d+|\D/g) ?? []);
  let tie = 0;
  for (let i = 0; i < Math.min(as.length, bs.length); i++) {
    const [a, b] = [as[i], bs[i]];
    const areNumbers = /\d/.test(a) && /\d/.test(b);
    const order = areNumbers ? Number(a) - Number(b) : compareTexts(a.toLowerCase(), b.toLowerCase());
    if (order) return order;
    tie ||= a.length - b.length || compareTexts(a, b);
  }
  return as.length - bs.length || tie;
}
