/** Tcl's commands for control flow and errors. */
import {
  carrier,
  chosen,
  type Entry,
  frugal,
  pairsOf,
  type TclCommand,
  withOptions,
  withUsage,
  wrongArguments,
} from "./command.ts";
import { isTrue, toNumber } from "./expr.ts";
import { type Body, CODES, type Code, type Interpreter, Jump } from "./interpreter.ts";
import { joinList, splitList } from "./lists.ts";
import type { Matchers } from "./matchers.ts";
import { TclError, TclParser } from "./parser.ts";

const STEPS_PER_CATCH = 50;

/** Runs `body` while `proceed` says so, and hands each round's result to `collect`. */
export function loop(
  tcl: Interpreter,
  body: Body,
  proceed: (round: number) => boolean,
  collect?: (result: string) => void,
): string {
  for (let round = 0; proceed(round); round++) {
    try {
      const result = tcl.run(body);
      collect?.(result);
    } catch (error) {
      if (!(error instanceof Jump) || error.levels > 0) throw error;
      if (error.code === "break") break;
      tcl.spend(20);
    }
  }
  return "";
}

export function controlCommands(tcl: Interpreter, matchers: Matchers): Entry[] {
  const holds = (condition: Body): boolean => isTrue(tcl.evaluate(condition));
  const forEach = (args: string[], collect?: (result: string) => void): string => {
    const body = tcl.body(args[args.length - 1]);
    const lists = args.slice(0, -1).map(splitList);
    const pairs = lists.flatMap((names, i) => (i % 2 === 0 ? { names, values: lists[i + 1] ?? [] } : []));
    if (lists.length % 2 !== 0 || pairs.some(({ names }) => names.length === 0))
      throw new TclError("Write: foreach names list body");
    const proceed = (round: number): boolean => {
      if (pairs.every(({ names, values }) => round * names.length >= values.length)) return false;
      for (const { names, values } of pairs)
        for (const [i, name] of names.entries()) tcl.set(name, values[round * names.length + i] ?? "");
      return true;
    };
    return loop(tcl, body, proceed, collect);
  };

  return [
    withUsage("expr expression …", (args) => tcl.evaluate(tcl.body(args.join(" ")))),
    withUsage("eval script …", (args) => tcl.run(tcl.script(args))),
    withUsage("subst … text", (args) => {
      const [options, [text]] = withOptions(args, 1, "-nobackslashes -nocommands -novariables");
      const kinds = { "\\": "-nobackslashes", "[": "-nocommands", $: "-novariables" };
      const active = Object.entries(kinds).flatMap(([mark, option]) => (options.has(option) ? [] : mark));
      const { place } = tcl;
      return tcl.within(place, () => tcl.substitute(new TclParser(text, place.line).template(active)));
    }),
    withUsage("if condition body …", (args) => {
      const bodies = args.filter((word) => !["then", "elseif", "else"].includes(word)).map((word) => tcl.body(word));
      for (let i = 0; i + 1 < bodies.length; i += 2) if (holds(bodies[i])) return tcl.run(bodies[i + 1]);
      return bodies.length % 2 === 1 ? tcl.run(bodies[bodies.length - 1]) : "";
    }),
    withUsage("switch value cases …", (args) => runSwitch(tcl, matchers, args)),
    withUsage("while condition body", (args) => {
      const [condition, body] = args.map((word) => tcl.body(word));
      return loop(tcl, body, () => holds(condition));
    }),
    withUsage("for start condition next body", (args) => {
      const [start, condition, next, body] = args.map((word) => tcl.body(word));
      return loop(tcl, body, (round) => {
        tcl.run(round === 0 ? start : next);
        return holds(condition);
      });
    }),
    withUsage("foreach names list body …", (args) => forEach(args)),
    withUsage("foreach_in_collection name collection body", (args) => forEach(args)),
    withUsage("lmap names list body …", (args) => {
      const results: string[] = [];
      forEach(args, (result) => {
        tcl.spendOn(result.length);
        results.push(result);
      });
      return joinList(results);
    }),
    frugal(carrier(["return", returnFrom])),
    withUsage("break", () => new Jump("break").land()),
    withUsage("continue", () => new Jump("continue").land()),
    withUsage("error message ?information? ?code?", ([message, , code]) => new Jump("error", message, 0, code).land()),
    withUsage("throw code message", ([code, message]) => new Jump("error", message, 0, code).land()),
    withUsage("catch script ?result? ?options?", ([script, ...names]) => {
      const outcome = attempt(tcl, tcl.body(script), true);
      store(tcl, outcome, names);
      return String(CODES.indexOf(outcome.code));
    }),
    withUsage("try body …", (args) => runTry(tcl, args)),
  ];
}

function codeNamed(word: string): Code {
  const code = CODES.find((name, number) => name === word || String(number) === word);
  if (code === undefined) throw new TclError(`"${word}" is no completion code. These are: ${CODES.join(" ")}`);
  return code;
}

const returnFrom: TclCommand = (args) => {
  const pairs = pairsOf(args.slice(0, args.length & ~1));
  const options = new Map(pairs.flatMap((pair) => (pair[0] === "-options" ? pairsOf(splitList(pair[1])) : [pair])));
  const value = args.length % 2 === 1 ? args[args.length - 1] : "";
  const levels = toNumber(options.get("-level") ?? "1");
  return new Jump(codeNamed(options.get("-code") ?? "ok"), value, levels, options.get("-errorcode")).land();
};

function runSwitch(tcl: Interpreter, matchers: Matchers, args: string[]): string {
  const [options, [value, ...rest]] = withOptions(args, 2, "-exact -glob -regexp -nocase -matchvar=");
  const cases = pairsOf(rest.length === 1 ? splitList(rest[0]) : rest);
  const [style, ignoresCase] = [chosen(options, "-exact -glob -regexp") ?? "-exact", options.has("-nocase")];
  const isDefault = (index: number): boolean => index === cases.length - 1 && cases[index][0] === "default";
  const first = cases.findIndex(([pattern], i) => isDefault(i) || matchers.of(style, pattern, ignoresCase)(value));
  const text = first < 0 ? undefined : cases.slice(first).find(([, body]) => body !== "-")?.[1];
  if (text === undefined) return "";
  const name = options.get("-matchvar");
  if (name !== undefined) {
    const spans = isDefault(first) ? [] : (matchers.regexp(cases[first][0], { ignoresCase }).search(value) ?? []);
    tcl.set(name, joinList(spans.flatMap((start, i) => (i % 2 === 0 ? value.slice(start, spans[i + 1]) : []))));
  }
  if (rest.length > 1) return tcl.run(tcl.body(text));
  const { text: all, place } = tcl.body(rest[0]);
  const linesBefore = all.slice(0, Math.max(all.indexOf(text), 0)).split("\n").length - 1;
  return tcl.run({ text, place: { ...place, line: place.line + linesBefore } });
}

interface Outcome {
  readonly code: Code;
  readonly value: string;
  /** What `return -options` needs to make the same happen again. */
  readonly options: Readonly<Record<string, string>>;
  readonly thrown?: TclError | Jump;
}

function attempt(tcl: Interpreter, body: Body, catchesErrors: boolean): Outcome {
  tcl.catchDepth += Number(catchesErrors);
  try {
    return { code: "ok", value: tcl.run(body), options: { "-code": "0", "-level": "0" } };
  } catch (thrown) {
    if (!(thrown instanceof TclError || thrown instanceof Jump)) throw thrown;
    tcl.spend(STEPS_PER_CATCH);
    if (thrown instanceof Jump) {
      const options = { "-code": String(CODES.indexOf(thrown.code)), "-level": String(thrown.levels) };
      return { code: thrown.levels > 0 ? "return" : thrown.code, value: thrown.value, options, thrown };
    }
    const [errorInfo, errorCode] = [tcl.set("::errorInfo", thrown.message), tcl.set("::errorCode", thrown.code)];
    const options = { "-code": "1", "-level": "0", "-errorcode": errorCode, "-errorinfo": errorInfo };
    return { code: "error", value: thrown.message, options, thrown };
  } finally {
    tcl.catchDepth -= Number(catchesErrors);
  }
}

function store(tcl: Interpreter, { value, options }: Outcome, [resultName, optionsName]: readonly string[]): void {
  if (resultName !== undefined) tcl.set(resultName, value);
  if (optionsName !== undefined) tcl.set(optionsName, joinList(Object.entries(options).flat()));
}

function runTry(tcl: Interpreter, [script, ...clauses]: string[]): string {
  const last = clauses.at(-2) === "finally" ? tcl.body(clauses.splice(-2)[1]) : undefined;
  const handlers = Array.from({ length: Math.ceil(clauses.length / 4) }, (_, i) => {
    const [kind, condition, names, body] = clauses.slice(4 * i, 4 * i + 4);
    if (body === undefined || (kind !== "on" && kind !== "trap"))
      throw wrongArguments("try body ?on code names body? ?trap prefix names body? ?finally body?");
    const [code, prefix] = kind === "on" ? [codeNamed(condition), []] : ["error", splitList(condition)];
    return { code, prefix, names: splitList(names), body: tcl.body(body) };
  });
  let outcome = attempt(
    tcl,
    tcl.body(script),
    handlers.some(({ code }) => code === "error"),
  );
  const errorCode = splitList(outcome.options["-errorcode"] ?? "");
  const first = handlers.findIndex(
    ({ code, prefix }) => code === outcome.code && prefix.every((word, i) => word === errorCode[i]),
  );
  const handler = first < 0 ? undefined : handlers.slice(first).find(({ body }) => body.text !== "-");
  if (handler !== undefined) {
    store(tcl, outcome, handler.names);
    outcome = attempt(tcl, handler.body, false);
  }
  if (last !== undefined) tcl.run(last);
  if (outcome.thrown !== undefined) throw outcome.thrown;
  return outcome.value;
}
