/** Tcl's commands for variables, arrays, procedures and namespaces, and `info`, which asks about them. */
import { getOrCreate } from "../../base/arrays.ts";
import {
  carrier,
  type Entry,
  ensemble,
  flag,
  frugal,
  pairsOf,
  type TclCommand,
  type Unsupported,
  withUsage,
  wrongArguments,
} from "./command.ts";
import { sum, toNumber } from "./expr.ts";
import type { Body, Interpreter } from "./interpreter.ts";
import { joinList, splitList } from "./lists.ts";
import type { Matchers } from "./matchers.ts";
import { TclError } from "./parser.ts";
import { type Frame, isSet, tailOf, type Variable } from "./variables.ts";

interface Procedure {
  /** Each one's name, and its default if it has one. */
  readonly parameters: readonly string[][];
  readonly body: Body;
  readonly namespace: string;
}

const procedures = new WeakMap<TclCommand, Procedure>();

export function scopeCommands(tcl: Interpreter, matchers: Matchers, unsupported: Unsupported): Entry[] {
  return [
    ...variableCommands(tcl),
    ...procedureCommands(tcl, unsupported),
    ensemble("array", arrayCommands(tcl, matchers), unsupported),
    ensemble("namespace", namespaceCommands(tcl, matchers), unsupported),
    ensemble("info", infoCommands(tcl, matchers), unsupported),
  ];
}

function qualifiersOf(name: string): string {
  return name.slice(0, name.length - tailOf(name).length);
}

function unset(variable: Variable | undefined): void {
  if (variable !== undefined) Object.assign(variable, { value: undefined, elements: undefined });
}

function variableCommands(tcl: Interpreter): Entry[] {
  const { variables } = tcl;
  const atLevel = (args: string[], hasLevel: boolean): [Frame, string[]] => {
    const named = hasLevel ? variables.frameAt(args[0]) : undefined;
    return named === undefined ? [variables.frameAt("1") as Frame, args] : [named, args.slice(1)];
  };
  const set = withUsage("set name ?value?", ([name, value]) => {
    tcl.spendOn(name.length);
    return value === undefined ? variables.get(name) : tcl.set(name, value);
  });
  const append = withUsage("append name …", ([name, ...texts]) => {
    const addition = tcl.join(texts, "");
    tcl.spendOn(addition.length);
    return tcl.set(name, (tcl.peek(name) ?? "") + addition);
  });
  return [
    frugal(carrier(set)),
    frugal(carrier(append)),
    withUsage("incr name ?amount?", ([name, amount = "1"]) => tcl.set(name, sum(tcl.known(name, "0"), amount))),
    withUsage("unset …", (names) => {
      for (const name of names) unset(variables.find(name));
      return "";
    }),
    withUsage("global …", (names) => {
      for (const name of variables.frame.locals ? names : []) variables.link(tailOf(name), variables.make(`::${name}`));
      return "";
    }),
    carrier(
      withUsage("variable …", (args) => {
        for (let at = 0; at < args.length; at += 2) {
          const name = variables.qualified(args[at]);
          const variable = getOrCreate(variables.shared, name, () => ({}));
          if (variables.frame.locals) variables.link(tailOf(name), variable);
          if (at + 1 < args.length) tcl.set(`::${name}`, args[at + 1]);
        }
        return "";
      }),
    ),
    withUsage("upvar ?level? other name …", (args) => {
      const [frame, names] = atLevel(args, args.length % 2 === 1);
      for (const [other, name] of pairsOf(names)) variables.link(name, variables.make(other, frame));
      return "";
    }),
    withUsage("uplevel ?level? script …", (args) => {
      const [frame, words] = atLevel(args, args.length > 1);
      const body = tcl.script(words);
      return variables.inFrame(frame, () => tcl.run(body));
    }),
  ];
}

function procedureCommands(tcl: Interpreter, unsupported: Unsupported): Entry[] {
  const { variables, commands } = tcl;
  const procedureOf = (parameters: string, body: string, namespace: string): Procedure => ({
    parameters: splitList(parameters).map(splitList),
    body: tcl.body(body),
    namespace,
  });
  const alias = withUsage("alias from name to command …", ([, name, , ...words]) => {
    commands.set(name.replace(/^::/, ""), (args) => tcl.within(tcl.place, () => tcl.call([...words, ...args])));
    return name;
  });
  return [
    withUsage("proc name parameters body", ([written, parameters, body]) => {
      const name = variables.qualified(written);
      const procedure = procedureOf(parameters, body, qualifiersOf(name));
      const [, command] = frugal(carrier([name, (args) => callProcedure(tcl, written, procedure, args)]));
      procedures.set(command, procedure);
      commands.set(name, command);
      return "";
    }),
    withUsage("apply function …", ([lambda, ...args]) => {
      const [parameters = "", body = "", namespace = ""] = splitList(lambda);
      const procedure = procedureOf(parameters, body, namespace.replace(/^::/, "").replace(/.$/, "$&::"));
      return callProcedure(tcl, "apply", procedure, args);
    }),
    withUsage("rename old new", ([old, name]) => {
      const command = tcl.commandNamed(old);
      if (!commands.delete(variables.qualified(old))) commands.delete(old);
      // A script may wrap a command that other tools have and this one lacks.
      if (name !== "") commands.set(variables.qualified(name), command ?? (() => unsupported(old)));
      return "";
    }),
    ensemble("interp", [alias], unsupported),
  ];
}

function callProcedure(tcl: Interpreter, name: string, procedure: Procedure, args: string[]): string {
  const { parameters, body, namespace } = procedure;
  if (parameters.some((parameter) => parameter.length === 0)) throw new TclError(`A parameter of ${name} has no name.`);
  const rest = parameters.at(-1)?.[0] === "args" ? parameters.length - 1 : Infinity;
  const values = parameters.map(([, fallback], i) => (i === rest ? joinList(args.slice(i)) : (args[i] ?? fallback)));
  if ((args.length > parameters.length && rest === Infinity) || values.some((value) => value === undefined))
    throw wrongArguments([name, ...parameters.map(([parameter]) => parameter)].join(" "));
  tcl.spend(10 + parameters.length);
  tcl.spendOn(values[rest]?.length ?? 0);
  const locals = new Map(parameters.map(([parameter], i) => [parameter, { value: values[i] }]));
  const caller = tcl.variables.frame;
  const frame = { locals, namespace, caller, level: caller.level + 1, words: [name, ...args] };
  return tcl.returning(() => tcl.variables.inFrame(frame, () => tcl.run(body)));
}

function arrayCommands(tcl: Interpreter, matchers: Matchers): Entry[] {
  const { variables } = tcl;
  const elementsOf = (array: string, pattern = "*", style = "-glob"): [string, Variable][] => {
    const matches = matchers.of(style, pattern);
    return [...(variables.find(array)?.elements ?? [])].filter(([index, element]) => {
      tcl.spendOn(4 + index.length);
      return isSet(element) && matches(index);
    });
  };
  return [
    withUsage("exists array", ([array]) => flag(variables.find(array)?.elements !== undefined)),
    withUsage("size array", ([array]) => String(elementsOf(array).length)),
    withUsage("names array ?style? ?pattern?", ([array, ...rest]) =>
      joinList(elementsOf(array, rest.at(-1), rest.at(-2)).map(([index]) => index)),
    ),
    withUsage("get array ?pattern?", ([array, pattern]) =>
      joinList(elementsOf(array, pattern).flatMap(([index, { value = "" }]) => [index, value])),
    ),
    withUsage("set array pairs", ([array, pairs]) => {
      variables.asArray(variables.make(array), array);
      for (const [index, value] of pairsOf(splitList(pairs))) tcl.set(`${array}(${index})`, value);
      return "";
    }),
    withUsage("unset array ?pattern?", ([array, pattern]) => {
      if (pattern !== undefined) for (const [, element] of elementsOf(array, pattern)) unset(element);
      else if (variables.find(array)?.elements !== undefined) unset(variables.find(array));
      return "";
    }),
  ];
}

function namespaceCommands(tcl: Interpreter, matchers: Matchers): Entry[] {
  const { variables, commands } = tcl;
  const { namespaces } = variables;
  const exports = new Map<string, string[]>();
  const keyOf = (name: string): string => variables.qualified(name).replace(/:*$/, "::").replace(/^::$/, "");
  const nameOf = (key: string): string => `::${key.slice(0, -2)}`;
  const parentOf = (key: string): string => qualifiersOf(key.slice(0, -2));
  const keysOf = (table: Map<string, unknown> | Set<string>): string[] => {
    tcl.spend(table.size);
    return [...table.keys()];
  };
  return [
    withUsage("eval name script …", ([name, ...words]) => {
      const [namespace, body, caller] = [keyOf(name), tcl.script(words), variables.frame];
      for (let key = namespace; !namespaces.has(key); key = parentOf(key)) {
        tcl.spendOn(key.length);
        namespaces.add(key);
      }
      const frame = { namespace, caller, level: caller.level + 1, words: ["namespace", "eval", name, ...words] };
      return variables.inFrame(frame, () => tcl.run(body));
    }),
    withUsage("current", () => nameOf(variables.frame.namespace)),
    withUsage("exists name", ([name]) => flag(namespaces.has(keyOf(name)))),
    withUsage("parent ?name?", ([name = ""]) => (keyOf(name) === "" ? "" : nameOf(parentOf(keyOf(name))))),
    withUsage("children ?name?", ([name = ""]) =>
      joinList(keysOf(namespaces).flatMap((key) => (key !== "" && parentOf(key) === keyOf(name) ? nameOf(key) : []))),
    ),
    withUsage("tail name", ([name]) => tailOf(name)),
    withUsage("qualifiers name", ([name]) => qualifiersOf(name).slice(0, -2)),
    withUsage("which ?kind? name", (args) => {
      const [name, isVariable] = [args[args.length - 1], args.length > 1 && args[0].startsWith("-v")];
      const key = [variables.qualified(name), name].find((key) => (isVariable ? variables.shared : commands).has(key));
      return key === undefined ? "" : `::${key}`;
    }),
    withUsage("upvar name …", ([name, ...names]) => {
      for (const [other, own] of pairsOf(names)) variables.link(own, variables.make(`::${keyOf(name)}${other}`));
      return "";
    }),
    withUsage("delete …", (names) => {
      for (const doomed of names.map(keyOf))
        for (const table of [namespaces, commands, variables.shared])
          for (const key of keysOf(table)) if (doomed !== "" && key.startsWith(doomed)) table.delete(key);
      return "";
    }),
    withUsage("export …", (patterns) => {
      const { namespace } = variables.frame;
      const all = patterns[0] === "-clear" ? patterns.slice(1) : [...(exports.get(namespace) ?? []), ...patterns];
      tcl.spend(all.length);
      exports.set(namespace, all);
      return patterns.length === 0 ? joinList(all) : "";
    }),
    withUsage("import …", (patterns) => {
      for (const pattern of patterns.filter((word) => word !== "-force")) {
        const from = [keyOf(qualifiersOf(pattern)), qualifiersOf(pattern)].find((key) => namespaces.has(key));
        const [isWanted, ...exported] = [tailOf(pattern), ...(exports.get(from ?? "") ?? [])].map((glob) =>
          matchers.glob(glob),
        );
        for (const key of keysOf(commands).filter((other) => qualifiersOf(other) === from)) {
          const name = tailOf(key);
          tcl.spend(exported.length);
          if (isWanted(name) && exported.some((matches) => matches(name)))
            commands.set(variables.qualified(name), commands.get(key) as TclCommand);
        }
      }
      return "";
    }),
  ];
}

function infoCommands(tcl: Interpreter, matchers: Matchers): Entry[] {
  const { variables, commands } = tcl;
  const procedureNamed = (name: string): Procedure => {
    const procedure = procedures.get(tcl.commandNamed(name) as TclCommand);
    if (procedure === undefined) throw new TclError(`"${name}" is not a procedure.`);
    return procedure;
  };
  /** A qualified pattern gives qualified names. A plain one looks in `namespaces`. */
  const matching = (keys: string[], pattern = "*", namespaces = [variables.frame.namespace, ""]): string => {
    const [matches, isQualified] = [matchers.glob(tailOf(pattern)), pattern.includes("::")];
    const wanted = isQualified ? [variables.qualified(qualifiersOf(pattern))] : namespaces;
    tcl.spend(keys.length);
    const found = keys.filter((key) => wanted.includes(qualifiersOf(key)) && matches(tailOf(key)));
    return joinList([...new Set(found.map((key) => (isQualified ? `::${key}` : tailOf(key))))]);
  };
  const namesIn = (table: ReadonlyMap<string, Variable> = new Map()): string[] => {
    tcl.spend(table.size);
    return [...table].flatMap(([name, variable]) => (isSet(variable) ? name : []));
  };
  return [
    withUsage("exists name", ([name]) => flag(isSet(variables.find(name)))),
    withUsage("script", () => tcl.sourcedFiles.at(-1) ?? ""),
    withUsage("commands ?pattern?", ([pattern]) => matching([...commands.keys()], pattern)),
    withUsage("procs ?pattern?", ([pattern]) => {
      tcl.spend(commands.size);
      const names = [...commands].flatMap(([name, command]) => (procedures.has(command) ? name : []));
      return matching(names, pattern, [variables.frame.namespace]);
    }),
    withUsage("vars ?pattern?", ([pattern]) =>
      matching(namesIn((!pattern?.includes("::") && variables.frame.locals) || variables.shared), pattern),
    ),
    withUsage("globals ?pattern?", ([pattern]) => matching(namesIn(variables.shared), pattern, [""])),
    withUsage("args procedure", ([name]) => joinList(procedureNamed(name).parameters.map(([parameter]) => parameter))),
    withUsage("body procedure", ([name]) => procedureNamed(name).body.text),
    withUsage("default procedure parameter name", ([procedure, parameter, name]) => {
      const fallback = procedureNamed(procedure).parameters.find(([other]) => other === parameter)?.[1];
      tcl.set(name, fallback ?? "");
      return flag(fallback !== undefined);
    }),
    withUsage("level ?number?", ([number]) => {
      if (number === undefined) return String(variables.frame.level);
      const level = toNumber(number);
      return joinList(variables.frameAt(level > 0 ? `#${level}` : String(-level))?.words ?? []);
    }),
    withUsage("tclversion", () => "8.6"),
    withUsage("patchlevel", () => "8.6.0"),
    withUsage("nameofexecutable", () => "tauten"),
  ];
}
