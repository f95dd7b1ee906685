import { InputError, type Place, type Warn } from "../../base/errors.ts";
import { suggest } from "../../base/spelling.ts";
import type { InitialValue, LatchType } from "../../design/library/generic.ts";
import type { Input } from "../input.ts";
import { type Line, linesOf, quoted, strayLine } from "./lines.ts";
import { Model, type Named, nameAfterFile } from "./model.ts";

const LATCH_TYPES = ["re", "fe", "ah", "al", "as"];

/** SIS's timing directives, which an SDC file replaces. */
const TIMING_DIRECTIVES = new Set(
  `area delay wire_load_slope wire cycle clock_event input_arrival default_input_arrival output_required
  default_output_required input_drive default_input_drive output_load default_output_load max_input_load
  default_max_input_load and_gate_delay`
    .split(/\s+/)
    .map((name) => `.${name}`),
);

const REFUSED = new Map([
  [".search", "Join the files into one."],
  [".start_kiss", "Synthesise the state machine into logic first."],
  [".mlatch", "Write it as a .latch, which takes its timing from the genlib's LATCH of that type."],
]);

/** Reads the models of a BLIF file, in order. */
export function parseBlif(input: Input, warn: Warn): Model[] {
  const parser = new BlifParser(nameAfterFile(input.name), warn);
  for (const line of linesOf(input)) parser.read(line);
  return parser.models;
}

class BlifParser {
  readonly models: Model[] = [];
  /** Undefined before the first statement and after an `.end`. */
  private open: Model | undefined;
  /** The cover that rows now add to. */
  private cover: { readonly inputCount: number; readonly cubes: string[]; value: boolean } | undefined;
  /** Where a `.param` now goes. */
  private parameters: Map<string, string> | undefined;
  private isInDontCares = false;
  private readonly passedOver = new Set<string>();

  private readonly statements = new Map<string, (words: string[], line: Line, model: Model) => unknown>([
    [".inputs", (words, { place }, model) => declare(model.inputs, words, place)],
    [".outputs", (words, { place }, model) => declare(model.outputs, words, place)],
    [".clock", (words, { place }, model) => declare(model.clocks, words, place)],
    [".names", (words, line, model) => this.readNames(words, line, model)],
    [".latch", readLatch],
    [".gate", (words, line, model) => this.readReference(words, line, model)],
    [".subckt", (words, line, model) => this.readReference(words, line, model)],
    [".barbuf", readAlias],
    [".conn", readAlias],
    [".blackbox", (_words, _line, model) => Object.assign(model, { isBlackBox: true })],
  ]);

  constructor(
    private readonly defaultName: string,
    private readonly warn: Warn,
  ) {}

  read(line: Line): void {
    const [first, ...words] = line.text.split(/\s+/);
    const keyword = first.toLowerCase();
    if (keyword === ".model" || keyword === ".end") {
      this.cover = this.parameters = this.open = undefined;
      this.isInDontCares = false;
      if (keyword === ".model") this.begin(words.join("_") || this.defaultName, line.place);
    } else if (this.isInDontCares || keyword === ".cname") return;
    else if (keyword === ".attr") this.readAttribute(words, line.place);
    else if (!keyword.startsWith(".")) this.readRow(line);
    else if (keyword === ".param") this.parameters?.set(words[0], words.slice(1).join(" "));
    else this.readStatement(keyword, words, line);
  }

  private readAttribute([name = "", value = "1"]: string[], place: Place): void {
    if (!/^(keep|dont_touch)$/i.test(name) || /^(0+|"false")$/i.test(value) || this.passedOver.has(name)) return;
    this.warn(`The attribute "${name}" is not honoured, nor written back. Use set_dont_touch.`, place);
    this.passedOver.add(name);
  }

  private begin(name: string, place: Place): Model {
    this.open = new Model(name, place);
    this.models.push(this.open);
    return this.open;
  }

  private readStatement(keyword: string, words: string[], line: Line): void {
    const { place } = line;
    if (this.open === undefined && this.models.length > 0) throw strayLine(line, "a .model after .end");
    const model = this.open ?? this.begin(this.defaultName, place);
    this.cover = this.parameters = undefined;
    const statement = this.statements.get(keyword);
    if (statement !== undefined) statement(words, line, model);
    else if (keyword === ".exdc") {
      this.isInDontCares = true;
      this.warn("The external don't-cares of .exdc are passed over, and are not written back.", place);
    } else if (TIMING_DIRECTIVES.has(keyword)) {
      if (!this.passedOver.has(keyword)) this.warn(`${keyword} is passed over. Give constraints as SDC.`, place);
      this.passedOver.add(keyword);
    } else {
      const advice = REFUSED.get(keyword) ?? suggest(keyword, [...this.statements.keys(), ".model", ".end"]).trim();
      throw new InputError(`${quoted(keyword)} is not a BLIF statement that Tauten reads. ${advice}`.trim(), place);
    }
  }

  private readNames(nets: string[], line: Line, model: Model): void {
    if (nets.length === 0) throw strayLine(line, ".names with its inputs and its output");
    this.cover = { inputCount: nets.length - 1, cubes: [], value: true };
    model.nodes.push({ generic: { kind: "gate", cover: this.cover }, nets, place: line.place });
  }

  private readRow(line: Line): void {
    const { cover } = this;
    if (cover === undefined) throw strayLine(line, "a statement such as .names");
    // A row may be continued in the middle of its cube, so spaces there mean nothing.
    const words = line.text.split(/\s+/);
    const [output, cube] = [words.pop(), words.join("")];
    if ((output !== "0" && output !== "1") || cube.length !== cover.inputCount || /[^01-]/.test(cube))
      throw strayLine(line, `a row of ${cover.inputCount} inputs, each 0, 1 or -, and then 0 or 1`);
    if (cover.cubes.length > 0 && cover.value !== (output === "1"))
      throw new InputError("The rows of one .names must all end in 1, or all in 0.", line.place);
    cover.value = output === "1";
    cover.cubes.push(cube);
  }

  private readReference([name, ...connections]: string[], line: Line, model: Model): void {
    const nets = new Map<string, string>();
    for (const connection of connections) {
      const [, pin, net] = /^([^=]+)=(.+)$/.exec(connection) ?? [];
      if (pin === undefined) throw strayLine({ ...line, text: connection }, "pin=net");
      if (nets.has(pin)) throw new InputError(`The pin "${pin}" is connected twice.`, line.place);
      nets.set(pin, net);
    }
    if (name === undefined) throw strayLine(line, "the name of a gate or model, and its connections");
    this.parameters = new Map();
    model.references.push({ name, nets, parameters: this.parameters, place: line.place });
  }
}

function declare(ports: Named[], names: readonly string[], place: Place): void {
  for (const name of names) ports.push({ name, place });
}

function readLatch([input, output, ...rest]: string[], line: Line, model: Model): void {
  const [type, control] = rest.length >= 2 ? rest : ["global", "NIL"];
  const initial = rest.length % 2 === 1 ? rest[rest.length - 1] : "3";
  const isTyped = rest.length < 2 || LATCH_TYPES.includes(type);
  if (output === undefined || rest.length > 3 || !isTyped || !/^[0-3]$/.test(initial))
    throw strayLine(line, `.latch input output [${LATCH_TYPES.join("|")} clock] [0|1|2|3]`);
  model.nodes.push({
    generic: { kind: "latch", type: type as LatchType, initial: Number(initial) as InitialValue },
    nets: [control === "NIL" ? undefined : control, input, output],
    place: line.place,
  });
}

function readAlias(nets: string[], line: Line, model: Model): void {
  if (nets.length !== 2) throw strayLine(line, "two nets to join");
  model.aliases.push({ source: nets[0], name: nets[1], isBarbuf: /^.barbuf/i.test(line.text), place: line.place });
}
