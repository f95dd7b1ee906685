/** Tcl's commands for text: `string`, `regexp` and `regsub`. */
import {
  abbreviated,
  type Entry,
  ensemble,
  flag,
  indexIn,
  pairsOf,
  spanIn,
  type Unsupported,
  withOptions,
  withUsage,
  wrongArguments,
} from "./command.ts";
import { parseNumeric, toNumber, truthOf } from "./expr.ts";
import { format, scan } from "./format.ts";
import type { Interpreter } from "./interpreter.ts";
import { compareTexts, repeated } from "./list-commands.ts";
import { joinList, splitList } from "./lists.ts";
import type { Matchers } from "./matchers.ts";
import { TclError } from "./parser.ts";
import type { Regexp, Spans } from "./regexp.ts";
import { CHARACTER_CLASSES } from "./regexp-parser.ts";

const REGEXP_OPTIONS = "-all -nocase -expanded -line -linestop -lineanchor -start=";

const isWholeWithin = (bits: number) => (text: string) => {
  const value = parseNumeric(text);
  return typeof value === "bigint" && Math.abs(Number(value)) < 2 ** bits;
};
const truthOfWord = (text: string): boolean | undefined => (/^[01]$/.test(text) ? text === "1" : truthOf(text));

/** The classes of `string is`. */
const CLASSES = new Map<string, (text: string) => boolean>([
  ...[...CHARACTER_CLASSES].map(([name, members]): [string, (text: string) => boolean] => [
    name === "word" ? "wordchar" : name === "cntrl" ? "control" : name,
    (text) => !new RegExp(`[^${members}]`, "u").test(text),
  ]),
  ["integer", isWholeWithin(32)],
  ["wideinteger", isWholeWithin(64)],
  ["entier", isWholeWithin(Infinity)],
  ["double", (text) => parseNumeric(text) !== undefined],
  ["boolean", (text) => truthOfWord(text) !== undefined],
  ["true", (text) => truthOfWord(text) === true],
  ["false", (text) => truthOfWord(text) === false],
  ["list", isList],
]);

function isList(text: string): boolean {
  try {
    return splitList(text) !== undefined;
  } catch (error) {
    if (error instanceof TclError) return false;
    throw error;
  }
}

export function stringCommands(tcl: Interpreter, matchers: Matchers, unsupported: Unsupported): Entry[] {
  return [
    ensemble("string", stringSubcommands(tcl, matchers), unsupported),
    withUsage("format template …", ([template, ...values]) => format(tcl, template, values)),
    withUsage("scan text template …", ([text, template, ...names]) => scan(tcl, text, template, names)),
    withUsage("regexp pattern text …", (args) => regexp(tcl, matchers, args)),
    withUsage("regsub pattern text replacement …", (args) => regsub(tcl, matchers, args)),
  ];
}

function stringSubcommands(tcl: Interpreter, matchers: Matchers): Entry[] {
  const compare = (args: string[]): number => {
    const [options, texts] = withOptions(args, 2, "-nocase -length=");
    const length = toNumber(options.get("-length") ?? "-1");
    const cut = texts.map((text) => (length < 0 ? text : text.slice(0, length)));
    const [a, b] = options.has("-nocase") ? cut.map((text) => text.toLowerCase()) : cut;
    return compareTexts(a, b);
  };
  const trim = (name: string, trimsLeft: boolean, trimsRight: boolean): Entry =>
    withUsage(`${name} text ?characters?`, ([text, characters = " \t\n\r\f\v\0"]) => {
      const unwanted = new Set(characters);
      let [start, end] = [0, text.length];
      while (trimsLeft && start < end && unwanted.has(text[start])) start++;
      while (trimsRight && start < end && unwanted.has(text[end - 1])) end--;
      return text.slice(start, end);
    });
  const recase = (name: string, change: (text: string) => string): Entry =>
    withUsage(`${name} text ?first? ?last?`, ([text, first, last = first]) => {
      const [start, end] = first === undefined ? [0, text.length] : spanIn(first, last, text.length);
      return text.slice(0, start) + change(text.slice(start, end)) + text.slice(end);
    });
  const search = (name: string, find: (needle: string, text: string, index?: number) => number): Entry =>
    withUsage(`${name} needle text ?index?`, ([needle, text, index]) => {
      tcl.spendOn((needle.length * text.length) / 16);
      return String(
        needle === "" ? -1 : find(needle, text, index === undefined ? undefined : indexIn(index, text.length)),
      );
    });
  return [
    withUsage("length text", ([text]) => String(text.length)),
    withUsage("cat …", (texts) => tcl.join(texts, "")),
    withUsage("equal … first second", (args) => flag(compare(args) === 0)),
    withUsage("compare … first second", (args) => String(compare(args))),
    withUsage("match ?-nocase? pattern text", (args) => {
      const [options, [pattern, text]] = withOptions(args, 2, "-nocase");
      return flag(matchers.of("-glob", pattern, options.has("-nocase"))(text));
    }),
    search("first", (needle, text, index) => text.indexOf(needle, index)),
    search("last", (needle, text, index = text.length) => text.slice(0, Math.max(index + 1, 0)).lastIndexOf(needle)),
    withUsage("index text index", ([text, index]) => text[indexIn(index, text.length)] ?? ""),
    withUsage("range text first last", ([text, first, last]) => text.slice(...spanIn(first, last, text.length))),
    withUsage("replace text first last ?new?", ([text, first, last, replacement = ""]) => {
      const [start, end] = spanIn(first, last, text.length);
      return start === end ? text : text.slice(0, start) + replacement + text.slice(end);
    }),
    withUsage("repeat text count", ([text, count]) => repeated(tcl, text, count)),
    withUsage("reverse text", ([text]) => [...text].reverse().join("")),
    trim("trim", true, true),
    trim("trimleft", true, false),
    trim("trimright", false, true),
    recase("tolower", (text) => text.toLowerCase()),
    recase("toupper", (text) => text.toUpperCase()),
    recase("totitle", (text) => text.slice(0, 1).toUpperCase() + text.slice(1).toLowerCase()),
    withUsage("map ?-nocase? mapping text", (args) => {
      const [options, [mapping, text]] = withOptions(args, 2, "-nocase");
      const fold = (part: string): string => (options.has("-nocase") ? part.toLowerCase() : part);
      const pairs = pairsOf(splitList(mapping)).flatMap(([key, value]) =>
        key === "" ? [] : { key: fold(key), value },
      );
      const [folded, parts] = [fold(text), [] as string[]];
      tcl.spendOn(text.length * (1 + pairs.length + mapping.length / 64));
      for (let at = 0; at < text.length; ) {
        const pair = pairs.find(({ key }) => folded.startsWith(key, at));
        parts.push(pair?.value ?? text[at]);
        at += pair?.key.length ?? 1;
      }
      return tcl.join(parts, "");
    }),
    withUsage("is class ?-strict? text", ([name, ...rest]) => {
      const [options, [text]] = withOptions(rest, 1, "-strict");
      const holds = CLASSES.get(abbreviated(name, CLASSES.keys()) ?? "");
      if (holds === undefined) throw new TclError(`"${name}" is no class. These are: ${[...CLASSES.keys()].join(" ")}`);
      tcl.spend(10);
      return flag(text === "" ? !options.has("-strict") || holds === isList : holds(text));
    }),
  ];
}

/** The matches that the options ask for: the first, or all that do not overlap. */
function matchesOf(
  matchers: Matchers,
  options: ReadonlyMap<string, string>,
  pattern: string,
  text: string,
  triesEnd: boolean,
): [Regexp, Spans[]] {
  const compiled = matchers.regexp(pattern, {
    ignoresCase: options.has("-nocase"),
    isExpanded: options.has("-expanded"),
    stopsAtLines: options.has("-line") || options.has("-linestop"),
    anchorsAtLines: options.has("-line") || options.has("-lineanchor"),
  });
  const matches: Spans[] = [];
  let from = Math.min(Math.max(indexIn(options.get("-start") ?? "0", text.length), 0), text.length);
  do {
    const spans = compiled.search(text, from);
    if (spans === undefined) break;
    matches.push(spans);
    from = spans[1] + Number(spans[1] === spans[0]);
  } while (options.has("-all") && from < text.length + Number(triesEnd));
  return [compiled, matches];
}

function regexp(tcl: Interpreter, matchers: Matchers, args: string[]): string {
  const [options, [pattern, text, ...names]] = withOptions(args, 2, `${REGEXP_OPTIONS} -inline -indices`);
  const [{ groupCount }, matches] = matchesOf(matchers, options, pattern, text, false);
  const partOf = (spans: Spans, group: number): string => {
    const [start = -1, end = -1] = spans.slice(2 * group, 2 * group + 2);
    tcl.spendOn(16 + end - start);
    return options.has("-indices") ? `${start} ${start < 0 ? -1 : end - 1}` : text.slice(start, end);
  };
  if (options.has("-inline"))
    return joinList(
      matches.flatMap((spans) => Array.from({ length: groupCount + 1 }, (_, group) => partOf(spans, group))),
    );
  for (const spans of matches.slice(-1))
    for (const [group, name] of names.entries()) tcl.set(name, partOf(spans, group));
  return String(matches.length);
}

function regsub(tcl: Interpreter, matchers: Matchers, args: string[]): string {
  const [options, [pattern, text, replacement, name, extra]] = withOptions(args, 3, REGEXP_OPTIONS);
  if (extra !== undefined) throw wrongArguments("regsub ?options? pattern text replacement ?name?");
  const [, matches] = matchesOf(matchers, options, pattern, text, pattern !== "");
  const pieces = replacement.split(/(\\[\d&\\]|&)/);
  const parts: string[] = [];
  let copied = 0;
  for (const spans of matches) {
    tcl.spend(pieces.length / 2);
    parts.push(text.slice(copied, spans[0]));
    for (const [i, piece] of pieces.entries()) {
      const group = piece === "&" ? 0 : Number(piece[1]);
      if (i % 2 === 0) parts.push(piece);
      else parts.push(Number.isNaN(group) ? piece[1] : text.slice(spans[2 * group] ?? 0, spans[2 * group + 1] ?? 0));
    }
    copied = spans[1];
  }
  const result = tcl.join([...parts, text.slice(copied)], "");
  if (name === undefined) return result;
  tcl.spendOn(result.length);
  tcl.set(name, result);
  return String(matches.length);
}
