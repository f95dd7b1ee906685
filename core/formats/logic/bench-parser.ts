import { InputError, type Place } from "../../base/errors.ts";
import { suggest } from "../../base/spelling.ts";
import type { Generic } from "../../design/library/generic.ts";
import { gateCover, type SimpleGate } from "../../logic/cover.ts";
import type { Input } from "../input.ts";
import { linesOf, strayLine } from "./lines.ts";
import { Model, nameAfterFile } from "./model.ts";

const PORT = /^(INPUT|OUTPUT)\s*\(\s*([^\s(),=]+)\s*\)$/i;
const GATE = /^([^\s(),=]+)\s*=\s*(\w+)\s*(?:\(([^()=]*)\))?$/;
const MAX_XOR_INPUTS = 12;

/** Each type's gate, and the least and the most inputs that it takes. */
const TYPES = new Map<string, readonly [gate: SimpleGate | "dff", least: number, most: number]>([
  ["AND", ["and", 1, Infinity]],
  ["NAND", ["nand", 1, Infinity]],
  ["OR", ["or", 1, Infinity]],
  ["NOR", ["nor", 1, Infinity]],
  ["XOR", ["xor", 1, MAX_XOR_INPUTS]],
  ["XNOR", ["xnor", 1, MAX_XOR_INPUTS]],
  ["NOT", ["nand", 1, 1]],
  ["BUF", ["and", 1, 1]],
  ["BUFF", ["and", 1, 1]],
  ["VDD", ["and", 0, 0]],
  ["GND", ["nand", 0, 0]],
  ["DFF", ["dff", 1, 1]],
]);

/** Reads the ISCAS format. It names neither a clock nor initial values: flip-flops share one clock and start at 0. */
export function parseBench(input: Input): Model {
  const model = new Model(nameAfterFile(input.name), { file: input.name });
  for (const line of linesOf(input)) {
    const { text, place } = line;
    const port = PORT.exec(text);
    if (port !== null) {
      (port[1].toUpperCase() === "INPUT" ? model.inputs : model.outputs).push({ name: port[2], place });
      continue;
    }
    const [, output, type, list = ""] = GATE.exec(text) ?? [];
    const inputs = list.trim() === "" ? [] : list.split(",").map((name) => name.trim());
    if (output === undefined || inputs.some((name) => !/^\S+$/.test(name)))
      throw strayLine(line, "INPUT(a), OUTPUT(y) or a gate such as y = NAND(a, b)");
    const generic = genericOf(type.toUpperCase(), inputs.length, place);
    model.nodes.push({ generic, nets: [...(generic.kind === "latch" ? [undefined] : []), ...inputs, output], place });
  }
  return model;
}

function genericOf(type: string, inputCount: number, place: Place): Generic {
  const [gate, least = 0, most = 0] = TYPES.get(type) ?? [];
  if (gate === undefined) {
    const hint = suggest(type, TYPES.keys()) || ` The types are ${[...TYPES.keys()].join(", ")}.`;
    throw new InputError(`There is no gate type "${type}".${hint}`, place);
  }
  if (inputCount < least || inputCount > most) {
    const wanted = least === most ? least : inputCount < least ? `at least ${least}` : `at most ${most}`;
    throw new InputError(`This ${type} has ${inputCount} inputs, and must have ${wanted}.`, place);
  }
  return gate === "dff"
    ? { kind: "latch", type: "global", initial: 0 }
    : { kind: "gate", cover: gateCover(gate, inputCount) };
}
