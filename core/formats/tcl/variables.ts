import { getOrCreate } from "../../base/arrays.ts";
import { suggest } from "../../base/spelling.ts";
import { TclError } from "./parser.ts";

/** A scalar, an array, or neither while it is unset. `upvar`, `global` and `variable` give one several names. */
export interface Variable {
  value?: string;
  elements?: Map<string, Variable>;
  /** Told of each value that is set. */
  watcher?: (value: string) => void;
}

/** A procedure call, a `namespace eval`, or the top level. */
export interface Frame {
  /** Only a procedure has any. */
  readonly locals?: Map<string, Variable>;
  /** With `::` after it and none before it, so that the global one is "". */
  readonly namespace: string;
  readonly caller?: Frame;
  readonly level: number;
  /** The command that made it. */
  readonly words: readonly string[];
}

export function isSet(variable: Variable | undefined): boolean {
  return variable?.value !== undefined || variable?.elements !== undefined;
}

export function tailOf(name: string): string {
  return name.includes("::") ? name.slice(name.lastIndexOf("::") + 2) : name;
}

/** The variables and the namespaces of a script. */
export class Variables {
  readonly namespaces = new Set([""]);
  /** Those of every namespace, by qualified name. */
  readonly shared = new Map<string, Variable>();
  frame: Frame = { namespace: "", level: 0, words: [] };

  /** The name from the global namespace, without the `::` before it. */
  qualified(name: string, { namespace } = this.frame): string {
    return name.startsWith("::") ? name.replace(/^:+/, "") : namespace + name;
  }

  find(name: string, frame = this.frame): Variable | undefined {
    const [base, index] = splitName(name);
    const [table, key] = this.locate(base, frame);
    return index === undefined ? table.get(key) : table.get(key)?.elements?.get(index);
  }

  /** The variable of this name, which is made, unset, if it is new. */
  make(name: string, frame = this.frame): Variable {
    const [base, index] = splitName(name);
    const [table, key] = this.locate(base, frame);
    const variable = getOrCreate(table, key, (): Variable => ({}));
    return index === undefined ? variable : getOrCreate(this.asArray(variable, base), index, () => ({}));
  }

  asArray(variable: Variable, name: string): Map<string, Variable> {
    if (variable.value !== undefined) throw new TclError(`"${name}" is not an array.`);
    variable.elements ??= new Map();
    return variable.elements;
  }

  /** Gives a variable another name, in the running frame. */
  link(name: string, variable: Variable): void {
    const { locals } = this.frame;
    (locals ?? this.shared).set(locals ? name : this.qualified(name), variable);
  }

  get(name: string): string {
    const variable = this.find(name);
    if (variable?.value !== undefined) return variable.value;
    if (variable?.elements !== undefined) throw new TclError(`"${name}" is an array, and needs an index.`);
    const [base, index] = splitName(name);
    if (index !== undefined && this.find(base) === this.shared.get("env")) {
      throw new TclError(
        `${name} is not set. Constraints cannot read the environment: set it under design.sdcVariables, or with --sdc-variable ${index}=VALUE.`,
      );
    }
    const others = [...(this.frame.locals ?? this.shared)].flatMap(([key, other]) =>
      other.value === undefined ? [] : key,
    );
    throw new TclError(`There is no variable "${name}".${suggest(name, others)}`);
  }

  set(name: string, value: string): void {
    const variable = this.make(name);
    if (variable.elements !== undefined) throw new TclError(`"${name}" is an array, and needs an index.`);
    variable.value = value;
    variable.watcher?.(value);
  }

  /** The frame that a level such as `1` or `#0` names, or undefined if the word is no level. */
  frameAt(word: string): Frame | undefined {
    if (!/^#?\d+$/.test(word)) return undefined;
    const level = word.startsWith("#") ? Number(word.slice(1)) : this.frame.level - Number(word);
    let frame: Frame | undefined = this.frame;
    while (frame !== undefined && frame.level !== level) frame = frame.caller;
    if (frame === undefined) throw new TclError(`There is no level ${word}.`);
    return frame;
  }

  inFrame(frame: Frame, action: () => string): string {
    const outer = this.frame;
    this.frame = frame;
    try {
      return action();
    } finally {
      this.frame = outer;
    }
  }

  /** As in Tcl 8, a name that the running namespace lacks means the global variable, if there is one. */
  private locate(name: string, frame: Frame): [Map<string, Variable>, string] {
    const { shared } = this;
    if (frame.locals !== undefined && !name.includes("::")) return [frame.locals, name];
    const own = this.qualified(name, frame);
    if (frame.namespace === "" || name.startsWith("::") || shared.has(own)) return [shared, own];
    const hasNamespace = this.namespaces.has(own.slice(0, own.length - tailOf(own).length));
    return [shared, shared.has(name) || !hasNamespace ? name : own];
  }
}

function splitName(name: string): [base: string, index?: string] {
  const open = name.endsWith(")") ? name.indexOf("(") : -1;
  return open < 0 ? [name] : [name.slice(0, open), name.slice(open + 1, -1)];
}
