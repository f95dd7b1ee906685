import { getOrCreate } from "../../base/arrays.ts";
import { InputError, type Place } from "../../base/errors.ts";
import { suggest } from "../../base/spelling.ts";
import { decodeText, type Input } from "../input.ts";
import { MAX_NESTING } from "../scanner.ts";
import { type Formula, formatValue, parseFormula } from "./expr.ts";
import { splitList } from "./lists.ts";
import { type Command, type Part, TclError, TclParser, type Word } from "./parser.ts";

/** The budget that stops endless scripts. A step is a command, or 16 characters of a value. Each byte read adds one. */
const MAX_STEPS = 5_000_000;
const CHARACTERS_PER_STEP = 16;
const MAX_SCRIPT_BYTES = 1 << 28;
const MAX_VALUE_CHARACTERS = 1 << 26;

export type TclCommand = (args: string[]) => string;

/** Text that will run later, with the place where it was written. */
export interface Body {
  readonly text: string;
  readonly place: Required<Place>;
}

/** How `return`, `break` and `continue` leave the commands around them. */
export class Jump {
  constructor(
    readonly kind: "return" | "break" | "continue",
    readonly value = "",
  ) {}
}

/** A procedure call's variables. An array's element is the variable `name(index)`. */
export class Frame {
  readonly variables = new Map<string, string>();
  readonly globalNames = new Set<string>();
}

/** Evaluates Tcl. It has only the commands that it is given, and so no way to the world outside. */
export class Interpreter {
  readonly commands = new Map<string, TclCommand>();
  readonly globals = new Frame();
  frame = this.globals;
  private file = "";
  private line = 1;
  private words: readonly Word[] = [];
  private depth = 0;
  private stepsLeft = MAX_STEPS;
  private readonly scripts = new Map<string, Command[]>();
  private readonly formulas = new Map<string, Formula>();

  constructor(private readonly unknownCommand: (name: string, args: string[]) => string) {}

  /** Where the running command stands. */
  get place(): Required<Place> {
    return { file: this.file, line: this.line };
  }

  /** Runs a whole file. A fault comes out as an `InputError`. */
  source({ name: file, bytes }: Input): string {
    if (bytes.length > MAX_SCRIPT_BYTES)
      throw new InputError("A script is larger than the limit of 256 MiB.", { file });
    // A file adds to the budget once, or a script that sources another in a loop would never run out.
    if (!this.scripts.has(file)) this.stepsLeft += bytes.length;
    this.scripts.set(file, []);
    const parser = new TclParser(decodeText(bytes).replaceAll("\r\n", "\n"), 1);
    return this.within({ file, line: 1 }, () => {
      let result = "";
      try {
        this.spend(bytes.length / CHARACTERS_PER_STEP);
        for (let command = parser.command(false); command; command = parser.command(false))
          result = this.invoke(command);
      } catch (error) {
        if (error instanceof Jump && error.kind === "return") return error.value;
        if (error instanceof Jump) throw new InputError(`"${error.kind}" is outside any loop.`, this.place);
        if (error instanceof TclError)
          throw new InputError(error.message, { file: this.file, line: error.line ?? this.line });
        // Each limit on nesting alone is safe, but several together can still exhaust the stack.
        throw error instanceof RangeError ? new InputError("The script nests too deeply.", this.place) : error;
      }
      return result;
    });
  }

  /** An argument of the running command, as code. It keeps its own line if it was written out in braces. */
  body(text: string): Body {
    const word = this.words.find(({ parts }) => parts.length === 1 && parts[0] === text);
    return { text, place: { file: this.file, line: word?.line ?? this.line } };
  }

  run({ text, place }: Body): string {
    this.spend(1);
    const script = getOrCreate(this.scripts, `${place.line} ${text}`, () => new TclParser(text, place.line).script());
    return this.within(place, () => this.runAll(script));
  }

  evaluate({ text, place }: Body): string {
    const formula = getOrCreate(this.formulas, `${place.line} ${text}`, () => parseFormula(text, place.line));
    this.spend(1 + text.length / CHARACTERS_PER_STEP);
    return formatValue(formula((parts) => this.substitute(parts)));
  }

  /** The variables among which `name` is found, and its name there. */
  locate(name: string): [Map<string, string>, string] {
    if (name.startsWith("::")) return [this.globals.variables, name.slice(2)];
    const isGlobal = this.frame.globalNames.has(name.split("(")[0]);
    return [(isGlobal ? this.globals : this.frame).variables, name];
  }

  peek(name: string): string | undefined {
    const [variables, key] = this.locate(name);
    return variables.get(key);
  }

  get(name: string): string {
    const value = this.peek(name);
    if (value !== undefined) return value;
    if (/^(::)?env\(/.test(name))
      throw new TclError(`Constraints cannot read the environment. Set ${name} in the file first.`);
    throw new TclError(`There is no variable "${name}".${suggest(name, this.frame.variables.keys())}`);
  }

  set(name: string, value: string): string {
    const [variables, key] = this.locate(name);
    this.requireLength(value.length);
    variables.set(key, value);
    return value;
  }

  /** Limits are `InputError`s from the start, so that a script's `catch` cannot swallow them. */
  spend(steps: number): void {
    this.stepsLeft -= steps;
    if (this.stepsLeft < 0)
      throw new InputError(`The script runs past the limit of ${MAX_STEPS} steps. Is a loop endless?`, this.place);
  }

  /** Adds to the budget for work that grows with the design, not with the script. */
  allow(steps: number): void {
    this.stepsLeft += steps;
  }

  requireLength(characters: number): void {
    if (characters > MAX_VALUE_CHARACTERS) {
      throw new InputError(`A value is longer than the limit of ${MAX_VALUE_CHARACTERS} characters.`, this.place);
    }
  }

  /** Runs `action` at another place. After a fault the place stays, so that the message can name it. */
  private within(place: Required<Place>, action: () => string): string {
    const { file, line, words } = this;
    if (this.depth >= MAX_NESTING)
      throw new InputError(`Calls nest deeper than the limit of ${MAX_NESTING}.`, this.place);
    this.depth++;
    this.file = place.file;
    try {
      const result = action();
      [this.file, this.line, this.words] = [file, line, words];
      return result;
    } finally {
      this.depth--;
    }
  }

  private runAll(script: readonly Command[]): string {
    let result = "";
    for (const command of script) result = this.invoke(command);
    return result;
  }

  private invoke(command: Command): string {
    const { file } = this;
    const values: string[] = [];
    this.line = command.line;
    for (const word of command.words) {
      const value = this.substitute(word.parts);
      if (!word.expands) values.push(value);
      else for (const element of splitList(value)) values.push(element);
    }
    this.line = command.line;
    this.words = command.words;
    this.spend(1);
    const name = (values.shift() ?? "").replace(/^::/, "");
    const result = this.commands.get(name)?.(values) ?? this.unknownCommand(name, values);
    this.file = file;
    return result;
  }

  private substitute(parts: readonly Part[]): string {
    let value = "";
    for (const part of parts) {
      if (typeof part === "string") value += part;
      else if ("script" in part) value += this.runAll(part.script);
      else
        value += this.get(
          part.index === undefined ? part.variable : `${part.variable}(${this.substitute(part.index)})`,
        );
      this.requireLength(value.length);
    }
    this.spend(value.length / CHARACTERS_PER_STEP);
    return value;
  }
}
