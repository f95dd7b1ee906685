import { InputError, type Place, type Warn } from "../../base/errors.ts";
import type { Clock, Constraints } from "../../design/constraints.ts";
import { type Design, NO_REMOVE } from "../../design/design.ts";
import type { PinId } from "../../design/ids.ts";
import { toNumber } from "../tcl/expr.ts";
import type { Interpreter } from "../tcl/interpreter.ts";
import { TclError } from "../tcl/parser.ts";
import { Arguments } from "./arguments.ts";
import { type Kind, Objects } from "./objects.ts";

const STEPS_PER_COMMAND = 8;

/** What SDC commands share: the design, the units in force, and the means to declare themselves. */
export class SdcContext {
  readonly constraints: Constraints;
  readonly objects: Objects;
  /** What must wait until every file has run, since later commands can change it. */
  readonly finishers: (() => void)[] = [];
  timeUnitNs: number;
  capacitanceUnitFf: number;
  private readonly warnings = new Set<string>();

  constructor(
    readonly design: Design,
    readonly tcl: Interpreter,
    private readonly report: Warn,
  ) {
    this.constraints = design.constraints;
    this.timeUnitNs = design.library.traits.timeUnitNs;
    this.capacitanceUnitFf = design.library.traits.capacitanceUnitFf;
    this.objects = new Objects(
      design,
      (message) => this.warn(message),
      (steps) => tcl.spend(steps),
    );
  }

  /** Warns at the running command's line, once however often a loop repeats it. */
  warn(message: string, place: Place = this.tcl.place): void {
    const key = `${place.file}:${place.line} ${message}`;
    this.tcl.spend(100);
    if (!this.warnings.has(key)) this.report(message, place);
    this.warnings.add(key);
  }

  /** Stops at the running command. Other tools would go on, so a script's `catch` must not hide this. */
  refuse(message: string): never {
    throw new InputError(message, this.tcl.place);
  }

  /** Declares a command that gives a value. See `Arguments` for the form of `usage`. */
  query(usage: string, run: (args: Arguments) => string): void {
    const [name] = usage.split(/\s/);
    this.tcl.commands.set(name, (words) => {
      this.tcl.spend(STEPS_PER_COMMAND);
      try {
        return run(this.checked(name, new Arguments(usage, words)));
      } catch (error) {
        // Another tool may well accept what failed here, so a constraint must not be lost to a `catch` in silence.
        if (error instanceof TclError && this.tcl.catchDepth > 0)
          this.warn(`${name} failed, and the script catches that: ${error.message}`);
        throw error;
      }
    });
  }

  private checked(name: string, args: Arguments): Arguments {
    for (const option of args.refused) {
      this.refuse(
        `The option ${option} of ${name} is not supported, and the command would mean something else without it. Say it another way, or leave the command out.`,
      );
    }
    for (const option of args.unhonoured) this.warn(`The option ${option} of ${name} is not honoured.`);
    return args;
  }

  command(usage: string, run: (args: Arguments) => void): void {
    this.query(usage, (args) => {
      run(args);
      return "";
    });
  }

  timeNs(text: string): number {
    return toNumber(text) * this.timeUnitNs;
  }

  capacitanceFf(text: string): number {
    return toNumber(text) * this.capacitanceUnitFf;
  }

  clocks(list: string): Clock[] {
    return this.objects.resolve(list, ["clock"]).map(({ id }) => this.objects.clocks[id]);
  }

  pins(list: string, kinds: readonly Kind[] = ["port", "pin"]): PinId[] {
    return this.objects.resolve(list, kinds).map(({ id }) => this.anchor(id as PinId));
  }

  /** Keeps a pin that a constraint names from being removed or exchanged, so that the constraint outlives every edit. */
  anchor(pin: PinId): PinId {
    if (!this.design.isPort(pin)) this.design.lockInstance(this.design.instanceOf(pin), NO_REMOVE);
    return pin;
  }
}
