import { getOrCreate } from "../../base/arrays.ts";
import { InputError, type Place } from "../../base/errors.ts";
import { decodeText, type Input } from "../input.ts";
import { MAX_NESTING } from "../scanner.ts";
import type { TclCommand } from "./command.ts";
import { type Formula, formatResult, parseFormula } from "./expr.ts";
import { concatenate, splitList } from "./lists.ts";
import { type Command, type Part, TclError, TclParser, type Word } from "./parser.ts";
import { Variables } from "./variables.ts";

/** The budget that stops endless scripts. A step is a command, or 16 characters of a value. Each byte read adds one. */
const MAX_STEPS = 5_000_000;
const CHARACTERS_PER_STEP = 16;
const STEPS_PER_THROW = 20;
const MAX_SCRIPT_BYTES = 1 << 28;
const MAX_VALUE_CHARACTERS = 1 << 26;
/** Unicode keeps this character out of all text, so it can mark the values that are not known. */
const UNKNOWN_MARK = "\uffff";

/** Text that will run later, with the place where it was written. */
export interface Body {
  readonly text: string;
  readonly place: Required<Place>;
  script?: Command[];
  formula?: Formula;
}

/** Tcl's completion codes, by number. */
export const CODES = ["ok", "error", "return", "break", "continue"] as const;
export type Code = (typeof CODES)[number];

/** How `return`, `break` and `continue` leave the commands around them. */
export class Jump {
  constructor(
    readonly code: Code,
    readonly value = "",
    /** How many procedures it leaves before its code takes effect. */
    readonly levels = 0,
    readonly errorCode = "NONE",
  ) {}

  /** Gives the value, or throws what the code stands for. */
  land(): string {
    if (this.levels > 0 || this.code === "break" || this.code === "continue") throw this;
    if (this.code === "return") throw new Jump("ok", this.value, 1);
    if (this.code === "error") throw Object.assign(new TclError(this.value), { code: this.errorCode });
    return this.value;
  }
}

/** Evaluates Tcl. It has only the commands that it is given, and so no way to the world outside. */
export class Interpreter {
  /** By qualified name. */
  readonly commands = new Map<string, TclCommand>();
  readonly variables = new Variables();
  /** How many `catch` and `try` commands are running. */
  catchDepth = 0;
  /** The files that are running, outermost first. The running procedure may stand in another. */
  readonly sourcedFiles: string[] = [];
  private file = "";
  private line = 1;
  private words: readonly Word[] = [];
  private depth = 0;
  private stepsLeft = MAX_STEPS;
  private readonly filesRun = new Set<string>();
  private readonly scripts = new Map<string, Command[]>();
  private readonly formulas = new Map<string, Formula>();
  private readonly unknowns: string[] = [];

  /** `unknownCommand` gives what runs in place of a command that is not there. */
  constructor(private readonly unknownCommand: (name: string) => TclCommand) {}

  /** Where the running command stands. */
  get place(): Required<Place> {
    return { file: this.file, line: this.line };
  }

  /** Runs a whole file. A fault comes out as an `InputError`, which no `catch` can hide. */
  source({ name: file, bytes }: Input): string {
    if (bytes.length > MAX_SCRIPT_BYTES)
      throw new InputError("A script is larger than the limit of 256 MiB.", { file });
    // A file adds to the budget once, or a script that sources another in a loop would never run out.
    if (!this.filesRun.has(file)) this.stepsLeft += bytes.length;
    this.filesRun.add(file);
    const parser = new TclParser(decodeText(bytes).replaceAll("\r\n", "\n"), 1);
    const runAll = (): string => {
      let result = "";
      this.spend(bytes.length / CHARACTERS_PER_STEP);
      for (let command = parser.command(false); command; command = parser.command(false)) result = this.invoke(command);
      return result;
    };
    this.sourcedFiles.push(file);
    try {
      return this.within({ file, line: 1 }, () => this.returning(runAll));
    } catch (error) {
      if (error instanceof Jump) throw new InputError(`"${error.code}" is outside any loop or procedure.`, this.place);
      if (error instanceof TclError)
        throw new InputError(error.message, { file: this.file, line: error.line ?? this.line });
      // Each limit on nesting alone is safe, but several together can still exhaust the stack.
      throw error instanceof RangeError ? new InputError("The script nests too deeply.", this.place) : error;
    } finally {
      this.sourcedFiles.pop();
    }
  }

  /** Runs the body of a procedure or a file, which is where a `return` ends. */
  returning(action: () => string): string {
    try {
      return action();
    } catch (error) {
      if (!(error instanceof Jump)) throw error;
      if (error.levels === 0) throw new TclError(`"${error.code}" is outside any loop.`);
      this.spend(STEPS_PER_THROW);
      return new Jump(error.code, error.value, error.levels - 1, error.errorCode).land();
    }
  }

  /** An argument of the running command, as code. It keeps its own lines if it was written out in braces. */
  body(text: string): Body {
    const word = this.words.find(({ parts }) => parts.length === 1 && parts[0] === text);
    return { text: word?.written ?? text, place: { file: this.file, line: word?.line ?? this.line } };
  }

  /** The script that several arguments make together, as for `eval`. */
  script(words: readonly string[]): Body {
    return this.body(words.length === 1 ? words[0] : concatenate(words));
  }

  run(body: Body): string {
    const { text, place } = body;
    this.spend(1);
    body.script ??= getOrCreate(this.scripts, `${place.line} ${text}`, () => {
      this.spend(text.length / 4);
      return new TclParser(text, place.line).script();
    });
    const { script } = body;
    return this.within(place, () => this.runAll(script));
  }

  evaluate(body: Body): string {
    const { text, place } = body;
    body.formula ??= getOrCreate(this.formulas, `${place.line} ${text}`, () => parseFormula(text, place.line));
    this.spend(1 + text.length / CHARACTERS_PER_STEP);
    return formatResult(
      body.formula((parts) => {
        const value = this.substitute(parts);
        this.spendOn(value.length);
        this.requireKnown(value);
        return value;
      }),
    );
  }

  /** Runs the command that these words make. */
  call([name = "", ...args]: readonly string[]): string {
    const command = this.commandNamed(name) ?? this.unknownCommand(name.replace(/^::/, ""));
    let length = name.length;
    if (!command.isFrugal) for (const arg of args) length += arg.length;
    this.spend(1 + length / CHARACTERS_PER_STEP + args.length / 8);
    if (!command.isCarrier) for (const arg of args) this.requireKnown(arg);
    const result = command(args);
    this.requireLength(result.length);
    if (!command.isFrugal && result.length > length) this.spendOn(result.length - length);
    return result;
  }

  commandNamed(name: string): TclCommand | undefined {
    return this.commands.get(this.variables.qualified(name)) ?? this.commands.get(name);
  }

  peek(name: string): string | undefined {
    return this.variables.find(name)?.value;
  }

  /** The variable's value, for a command that looks into it. */
  known(name: string, fallback?: string): string {
    const value = this.peek(name) ?? fallback ?? this.variables.get(name);
    this.requireKnown(value);
    return value;
  }

  set(name: string, value: string): string {
    this.requireLength(value.length);
    this.spendOn(name.length);
    this.variables.set(name, value);
    return value;
  }

  /**
   * The result of a command that did not run. A script may store or print it, but nothing may depend on it: taken for
   * an empty list, it could widen a constraint.
   */
  unknownResultOf(command: string): string {
    const { file, line } = this;
    return `${UNKNOWN_MARK}${this.unknowns.push(`"${command}" (${file}:${line})`) - 1}${UNKNOWN_MARK}`;
  }

  /** Limits are `InputError`s from the start, so that a script's `catch` cannot swallow them. */
  spend(steps: number): void {
    this.stepsLeft -= steps;
    if (this.stepsLeft < 0)
      throw new InputError(`The script runs past the limit of ${MAX_STEPS} steps. Is a loop endless?`, this.place);
  }

  spendOn(characters: number): void {
    this.spend(characters / CHARACTERS_PER_STEP);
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

  join(items: readonly string[], separator: string): string {
    this.requireLength(items.reduce((length, item) => length + item.length + separator.length, 0));
    return items.join(separator);
  }

  substitute(parts: readonly Part[]): string {
    let value = "";
    for (const part of parts) {
      if (typeof part === "string") value += part;
      else if ("script" in part) value += this.runAll(part.script);
      else {
        const index = part.index && this.substitute(part.index);
        this.spendOn(part.variable.length + (index?.length ?? 0));
        value += this.variables.get(index === undefined ? part.variable : `${part.variable}(${index})`);
      }
      this.requireLength(value.length);
    }
    if (parts.length > 1) this.spendOn(value.length);
    return value;
  }

  private requireKnown(value: string): void {
    if (this.unknowns.length === 0) return;
    this.spend(value.length / (1 << 12));
    const at = value.indexOf(UNKNOWN_MARK);
    if (at < 0) return;
    const origin = this.unknowns[Number.parseInt(value.slice(at + 1, at + 12), 10)] ?? "a command";
    throw new InputError(
      `This needs the result of ${origin}, which is not supported. Write the value out.`,
      this.place,
    );
  }

  /** Runs `action` at another place. After a fault the place stays, so that the message can name it. */
  within(place: Required<Place>, action: () => string): string {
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
      else {
        this.spendOn(value.length);
        for (const element of splitList(value)) values.push(element);
      }
    }
    this.line = command.line;
    this.words = command.words;
    if (values.length === 0) return "";
    this.requireKnown(values[0]);
    const result = this.call(values);
    this.file = file;
    return result;
  }
}
