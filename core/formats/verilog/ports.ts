/** A module's header, in which a port may be named apart from the wires behind it, as in `.i({p, q[3:2]})`. */
import { IntList } from "../../base/arrays.ts";
import type { Expressions } from "./expressions.ts";
import { END, type Lexer } from "./lexer.ts";
import type { Module, Wire } from "./module.ts";

export const DIRECTIONS = ["input", "output", "inout"] as const;

export interface HeaderPort {
  /** Undefined for one that only a position can connect. */
  readonly name: string | undefined;
  readonly parts: readonly { readonly name: string; readonly part: Wire["range"] }[];
  readonly offset: number;
}

/** Reads one port of a header whose wires are declared after it. */
export function readHeaderPort(lexer: Lexer, expressions: Expressions): HeaderPort {
  const offset = lexer.start;
  const name = lexer.accept(".") ? lexer.name("a port") : undefined;
  if (name !== undefined) lexer.expect("(");
  const parts: HeaderPort["parts"][number][] = [];
  const isList = lexer.accept("{");
  if (isList || !(lexer.sees(",") || lexer.sees(")"))) {
    do parts.push({ name: lexer.name("a port"), part: expressions.part() });
    while (isList && lexer.accept(","));
  }
  if (isList) lexer.expect("}");
  if (name !== undefined) lexer.expect(")");
  const isPlain = !isList && parts.length === 1 && parts[0].part === undefined;
  return { name: name ?? (isPlain ? parts[0].name : undefined), parts, offset };
}

/** Fills in the module's ports. One that is not simply a wire of its own name becomes a new wire, joined to its parts. */
export function resolvePorts(
  module: Module,
  header: readonly HeaderPort[],
  expressions: Expressions,
  lexer: Lexer,
): void {
  const listed = new Set<Wire>();
  // All names are looked up first, since a port may take the name of a wire that another port has behind it.
  const resolved = header.map(({ parts, offset }) => {
    const bits = new IntList();
    const wires = parts.map(({ name, part }) => {
      if (module.findWire(name)?.direction === undefined)
        throw lexer.error(`Port "${name}" is declared neither input nor output.`, offset);
      return expressions.addPart(bits, name, part, offset);
    });
    for (const wire of wires) listed.add(wire);
    return { bits, wires };
  });
  for (const wire of module.wires) {
    if (wire.direction !== undefined && !listed.has(wire))
      lexer.note(
        "% has a direction, but is no port, since the module's header does not list it.",
        wire.name,
        wire.offset,
      );
  }
  const names = new Set<string>();
  for (const [index, { name: given, parts, offset }] of header.entries()) {
    const { bits, wires } = resolved[index];
    // No name in a file holds a space.
    const name = given ?? `port ${index + 1}`;
    if (names.size === names.add(name).size) throw lexer.error(`The port "${name}" is listed twice.`, offset);
    module.portNames.push(name);
    const whole = parts.length === 1 && parts[0].part === undefined ? wires[0] : undefined;
    if (whole?.name === name) continue;
    const range = whole !== undefined ? whole.range : bits.length > 1 ? ([bits.length - 1, 0] as const) : undefined;
    const port = module.replaceWire(name, range, offset);
    port.direction = wires.every((wire) => wire.direction === wires[0].direction)
      ? (wires[0]?.direction ?? "input")
      : "inout";
    if (given === undefined) port.parts = wires;
    for (const [at, bit] of bits.view().entries()) {
      if (port.direction === "output") module.join(port.firstBit + at, bit, offset);
      else module.join(bit, port.firstBit + at, offset);
    }
  }
}

/** The names of the ports of a model that may hold any Verilog at all. It leaves the lexer after the header. */
export function portOrderOfModel(lexer: Lexer): string[] {
  if (lexer.accept("#")) lexer.skipBrackets();
  if (!lexer.accept("(")) return [];
  const names: string[] = [];
  // A port's name is the last one outside brackets, and before any `=`.
  for (let [name, depth, isNamed] = ["", 0, false]; depth >= 0 && lexer.kind !== END; lexer.advance()) {
    if (lexer.sees("(") || lexer.sees("[") || lexer.sees("{")) depth++;
    else if (lexer.sees(")") || lexer.sees("]") || lexer.sees("}")) depth--;
    else if (depth === 0 && lexer.sees("=")) isNamed = true;
    else if (depth === 0 && lexer.seesName && !isNamed) name = lexer.token;
    if (depth < 0 || (depth === 0 && lexer.sees(","))) {
      names.push(name);
      [name, isNamed] = ["", false];
    }
  }
  return names;
}
