import { matchesGlob } from "../../base/glob.ts";
import { MAX_NESTING } from "../scanner.ts";
import { Regexp } from "../tcl/regexp.ts";
import type { SdcObject } from "./catalog.ts";
import type { SdcContext } from "./context.ts";
import type { PatternOptions } from "./patterns.ts";
import type { Properties, PropertyValue } from "./properties.ts";

type Predicate = (object: SdcObject) => boolean;

const DEFINED = /(un)?defined\s*\(\s*(\w+)\s*\)/y;
const COMPARISON = /@?([a-z_]\w*)(?:\s*([=!][=~]|[<>]=?)\s*(?:"([^"]*)"|\{([^}]*)\}|([^\s"()&|]+)))?/iy;
/** PrimeTime's and OpenSTA's spellings of the directions. */
const DIRECTIONS = new Map(Object.entries({ in: "input", out: "output", bidirect: "inout" }));
const TRUTHS = new Map(Object.entries({ true: "1", false: "0" }));

/** A `-filter` expression, such as `direction == input && !(name =~ "scan*" || name == reset)`. */
export class Filter {
  private readonly predicate: Predicate;
  private position = 0;

  constructor(
    private readonly sdc: SdcContext,
    private readonly properties: Properties,
    private readonly text: string,
    private readonly options: PatternOptions,
  ) {
    this.predicate = text.trim() === "" ? () => true : this.anyOf(0);
    if (!this.take(/$/y)) this.fail();
  }

  apply(objects: readonly SdcObject[]): SdcObject[] {
    this.sdc.tcl.spend((objects.length * this.text.length) / 256);
    this.properties.refresh();
    return objects.filter(this.predicate);
  }

  private anyOf(depth: number): Predicate {
    const products: Predicate[][] = [];
    do {
      const terms: Predicate[] = [];
      do terms.push(this.term(depth));
      while (this.take(/&&|and\b/iy));
      products.push(terms);
    } while (this.take(/\|\||or\b/iy));
    return (object) => products.some((terms) => terms.every((term) => term(object)));
  }

  private term(depth: number): Predicate {
    if (depth > MAX_NESTING) this.sdc.refuse(`A filter nests deeper than the limit of ${MAX_NESTING}.`);
    if (this.take(/!/y)) {
      const negated = this.term(depth + 1);
      return (object) => !negated(object);
    }
    if (this.take(/\(/y)) {
      const inner = this.anyOf(depth + 1);
      return this.take(/\)/y) ? inner : this.fail();
    }
    const defined = this.take(DEFINED);
    if (defined)
      return (object) => (this.textOf(this.properties.of(object, defined[2])) === "") === Boolean(defined[1]);
    const [, name, operator = "==", quoted, braced, bare] = this.take(COMPARISON) ?? this.fail();
    const holds = this.comparison(name, operator, quoted ?? braced ?? bare ?? "1");
    return (object) => holds(this.properties.of(object, name)) !== operator.startsWith("!");
  }

  /** The test of a value, with `!=` and `!~` taken for their opposites. */
  private comparison(name: string, operator: string, written: string): (value: PropertyValue) => boolean {
    const { isRegexp, ignoresCase } = this.options;
    if (/[<>]/.test(operator)) {
      return (value) => {
        if (typeof value !== "number" || Number.isNaN(Number(written)))
          this.sdc.refuse(`In a filter, "${operator}" needs a number on each side.`);
        return operator.includes(orderOf(value, Number(written)));
      };
    }
    // With -regexp, OpenSTA still reads a filter's pattern as a glob, where PrimeTime reads a regular expression.
    const mayBeRegexp = isRegexp && operator[1] === "~" && /\.[*+?]|[\\^|(+]/.test(written);
    const regexp = mayBeRegexp ? new Regexp(written, { ignoresCase }, (steps) => this.sdc.tcl.spend(steps)) : undefined;
    const fold = (text: string): string => (ignoresCase ? text.toLowerCase() : text);
    const wanted = fold(
      (name.endsWith("direction") && DIRECTIONS.get(written)) || written.replace(/\\([[\]/])/g, "$1"),
    );
    const truth = TRUTHS.get(written.toLowerCase()) ?? written;
    return (value) => {
      if (typeof value === "boolean") return matchesGlob(truth, this.textOf(value));
      if (typeof value === "number" && operator[1] === "=") return orderOf(value, Number(written)) === "=";
      const text = fold(this.textOf(value));
      return operator[1] === "=" ? text === wanted : (regexp?.matchesWhole(text) ?? matchesGlob(wanted, text));
    };
  }

  private textOf(value: PropertyValue): string {
    if (typeof value === "object") return value.map((object) => this.sdc.objects.nameOf(object)).join(" ");
    return String(typeof value === "boolean" ? Number(value) : value);
  }

  private take(pattern: RegExp): RegExpExecArray | undefined {
    while (/\s/.test(this.text[this.position] ?? "")) this.position++;
    pattern.lastIndex = this.position;
    const found = pattern.exec(this.text) ?? undefined;
    this.position += found?.[0].length ?? 0;
    return found;
  }

  private fail(): never {
    const rest = this.text.slice(this.position, this.position + 30);
    return this.sdc.refuse(
      `The filter "${this.text.trim().slice(0, 80)}" ${rest === "" ? "is incomplete" : `goes wrong at "${rest}"`}. ` +
        "Write: property == value (or !=, =~, !~), joined by && and ||.",
    );
  }
}

/** A change of units leaves rounding errors, which must not make equal numbers differ. */
function orderOf(value: number, other: number): string {
  return Math.abs(value - other) <= 1e-9 * Math.abs(value) ? "=" : value < other ? "<" : ">";
}
