/** Tcl's commands for variables, procedures and control flow. */
import { dirname, isAbsolute, join } from "node:path";
import type { Place } from "../../base/errors.ts";
import { matchesGlob } from "../../base/glob.ts";
import type { Input } from "../input.ts";
import { isTrue, toNumber } from "./expr.ts";
import { type Body, Frame, type Interpreter, Jump, type TclCommand } from "./interpreter.ts";
import { joinList, splitList } from "./lists.ts";
import { TclError } from "./parser.ts";

/** A command that first checks its number of arguments against `usage`, in which `?x?` is optional and `…` is more. */
export function withUsage(usage: string, command: TclCommand): [string, TclCommand] {
  const [name, ...parameters] = usage.split(" ");
  const least = parameters.filter((parameter) => !/^[?…]/.test(parameter)).length;
  const most = usage.includes("…") ? Infinity : parameters.length;
  return [
    name,
    (args) => {
      if (args.length < least || args.length > most) throw new TclError(`Wrong number of arguments. Write: ${usage}`);
      return command(args);
    },
  ];
}

export function controlCommands(
  tcl: Interpreter,
  read: (path: string, namedAt: Place) => Input,
): [string, TclCommand][] {
  const holds = (condition: Body): boolean => isTrue(tcl.evaluate(condition));
  const jump =
    (kind: Jump["kind"]): TclCommand =>
    (args) => {
      throw new Jump(kind, args.at(-1));
    };

  function loop(body: Body, proceed: (round: number) => boolean): string {
    for (let round = 0; proceed(round); round++) {
      try {
        tcl.run(body);
      } catch (error) {
        if (!(error instanceof Jump) || error.kind === "return") throw error;
        if (error.kind === "break") break;
        tcl.spend(20);
      }
    }
    return "";
  }

  const forEach: TclCommand = (args) => {
    const body = tcl.body(args[args.length - 1]);
    const lists = args.slice(0, -1).map(splitList);
    const pairs = lists.flatMap((names, i) => (i % 2 === 0 ? { names, values: lists[i + 1] ?? [] } : []));
    if (lists.length % 2 !== 0 || pairs.some(({ names }) => names.length === 0))
      throw new TclError("Write: foreach names list body");
    return loop(body, (round) => {
      if (pairs.every(({ names, values }) => round * names.length >= values.length)) return false;
      for (const { names, values } of pairs)
        for (const [i, name] of names.entries()) tcl.set(name, values[round * names.length + i] ?? "");
      return true;
    });
  };

  return [
    withUsage("set name ?value?", ([name, value]) => (value === undefined ? tcl.get(name) : tcl.set(name, value))),
    withUsage("incr name ?amount?", ([name, amount = "1"]) =>
      tcl.set(name, String(toNumber(tcl.peek(name) ?? "0") + toNumber(amount))),
    ),
    withUsage("unset …", (names) => {
      for (const [variables, key] of names.map((name) => tcl.locate(name))) variables.delete(key);
      return "";
    }),
    withUsage("global …", (names) => {
      for (const name of names) tcl.frame.globalNames.add(name);
      return "";
    }),
    withUsage("expr expression …", (args) => tcl.evaluate(tcl.body(args.join(" ")))),
    withUsage("eval script …", (args) => tcl.run(tcl.body(args.join(" ")))),
    withUsage("if condition body …", (args) => {
      const bodies = args.filter((word) => !["then", "elseif", "else"].includes(word)).map((word) => tcl.body(word));
      for (let i = 0; i + 1 < bodies.length; i += 2) if (holds(bodies[i])) return tcl.run(bodies[i + 1]);
      return bodies.length % 2 === 1 ? tcl.run(bodies[bodies.length - 1]) : "";
    }),
    withUsage("switch value cases …", (args) => {
      const options = args.filter((word) => ["-exact", "-glob", "--"].includes(word));
      const [value, ...rest] = args.slice(options.length);
      const cases = rest.length === 1 ? splitList(rest[0]) : rest;
      const matches = (pattern: string): boolean =>
        options.includes("-glob") ? matchesGlob(pattern, value) : pattern === value;
      const first = cases.findIndex((pattern, i) => i % 2 === 0 && (matches(pattern) || pattern === "default"));
      const body = first < 0 ? undefined : cases.find((text, i) => i > first && i % 2 === 1 && text !== "-");
      return body === undefined ? "" : tcl.run(tcl.body(body));
    }),
    withUsage("while condition body", (args) => {
      const [condition, body] = args.map((word) => tcl.body(word));
      return loop(body, () => holds(condition));
    }),
    withUsage("for start condition next body", (args) => {
      const [start, condition, next, body] = args.map((word) => tcl.body(word));
      return loop(body, (round) => {
        tcl.run(round === 0 ? start : next);
        return holds(condition);
      });
    }),
    withUsage("foreach names list body …", forEach),
    withUsage("foreach_in_collection name collection body", forEach),
    withUsage("proc name parameters body", ([name, parameters, body]) => {
      tcl.commands.set(
        name.replace(/^::/, ""),
        procedure(tcl, name, splitList(parameters).map(splitList), tcl.body(body)),
      );
      return "";
    }),
    ["return", jump("return")],
    ["break", jump("break")],
    ["continue", jump("continue")],
    withUsage("error message …", ([message]) => {
      throw new TclError(message);
    }),
    withUsage("catch script ?name?", ([script, name]) => {
      let outcome: [code: string, result: string];
      try {
        outcome = ["0", tcl.run(tcl.body(script))];
      } catch (error) {
        if (!(error instanceof TclError || error instanceof Jump)) throw error;
        tcl.spend(50);
        outcome = error instanceof Jump ? ["2", error.value] : ["1", error.message];
      }
      if (name !== undefined) tcl.set(name, outcome[1]);
      return outcome[0];
    }),
    withUsage("source file …", (args) => {
      const path = args[args.length - 1];
      const { place } = tcl;
      tcl.spend(500);
      return tcl.source(read(isAbsolute(path) ? path : join(dirname(place.file), path), place));
    }),
  ];
}

function procedure(tcl: Interpreter, name: string, parameters: string[][], body: Body): TclCommand {
  const takesRest = parameters.at(-1)?.[0] === "args";
  return (args) => {
    const { frame: caller } = tcl;
    const frame = new Frame();
    const values = parameters.map(([parameter, fallback], i) =>
      takesRest && parameter === "args" ? joinList(args.slice(i)) : (args[i] ?? fallback),
    );
    if ((args.length > parameters.length && !takesRest) || values.some((value) => value === undefined)) {
      throw new TclError(
        `Wrong number of arguments. Write: ${[name, ...parameters.map(([parameter]) => parameter)].join(" ")}`,
      );
    }
    for (const [i, [parameter]] of parameters.entries()) frame.variables.set(parameter, values[i]);
    tcl.frame = frame;
    tcl.spend(10);
    try {
      return tcl.run(body);
    } catch (error) {
      if (error instanceof Jump && error.kind === "return") return error.value;
      throw error;
    } finally {
      tcl.frame = caller;
    }
  };
}
