/** The syntax of Tcl's advanced regular expressions, as its page re_syntax gives it. */
import { MAX_NESTING } from "../scanner.ts";
import { TclError } from "./parser.ts";

export type Pattern =
  | { readonly kind: "character"; readonly accepts: (code: number) => boolean }
  | { readonly kind: "anchor"; readonly holds: (text: string, at: number) => boolean }
  | { readonly kind: "sequence" | "choice"; readonly items: readonly Pattern[] }
  | { readonly kind: "group"; readonly item: Pattern; readonly number: number }
  | { readonly kind: "lookahead"; readonly item: Pattern; readonly isWanted: boolean }
  | { readonly kind: "backreference"; readonly number: number }
  | Repeat;

interface Repeat {
  readonly kind: "repeat";
  readonly item: Pattern;
  readonly least: number;
  readonly most: number;
  /** Undefined for a fixed count, which has no preference of its own. */
  readonly isLazy: boolean | undefined;
}

export interface RegexpFlags {
  ignoresCase?: boolean;
  /** White space and comments in the pattern mean nothing. */
  isExpanded?: boolean;
  /** `.` and `[^…]` stop at the end of a line. */
  stopsAtLines?: boolean;
  /** `^` and `$` match at each line. */
  anchorsAtLines?: boolean;
}

/** Each class, as the inside of one of JavaScript's bracket expressions. */
export const CHARACTER_CLASSES: ReadonlyMap<string, string> = new Map(
  Object.entries({
    alnum: "\\p{L}\\p{Nd}",
    alpha: "\\p{L}",
    ascii: "\\0-\\x7f",
    blank: " \\t",
    cntrl: "\\p{Cc}",
    digit: "\\p{Nd}",
    graph: "\\p{L}\\p{M}\\p{N}\\p{P}\\p{S}",
    lower: "\\p{Ll}",
    print: "\\p{L}\\p{M}\\p{N}\\p{P}\\p{S}\\p{Zs}",
    punct: "\\p{P}",
    space: "\\s",
    upper: "\\p{Lu}",
    word: "\\p{L}\\p{Nd}_",
    xdigit: "0-9a-fA-F",
  }),
);
const CLASS_ESCAPES: Readonly<Record<string, string>> = { d: "digit", s: "space", w: "word" };
const CONTROL_ESCAPES: Readonly<Record<string, number>> = {
  a: 7,
  b: 8,
  B: 92,
  e: 27,
  f: 12,
  n: 10,
  r: 13,
  t: 9,
  v: 11,
};
const MAX_COUNT = 255;

const isWordAt = (text: string, at: number): boolean => /[\p{L}\p{Nd}_]/u.test(text[at] ?? "");
const ANCHORS: Readonly<Record<string, (text: string, at: number) => boolean>> = {
  A: (_, at) => at === 0,
  Z: (text, at) => at === text.length,
  m: (text, at) => !isWordAt(text, at - 1) && isWordAt(text, at),
  M: (text, at) => isWordAt(text, at - 1) && !isWordAt(text, at),
  y: (text, at) => isWordAt(text, at - 1) !== isWordAt(text, at),
  Y: (text, at) => isWordAt(text, at - 1) === isWordAt(text, at),
};

const written = (code: number): string => `\\u{${code.toString(16)}}`;

export class RegexpParser {
  groupCount = 0;
  hasBackreference = false;
  readonly flags: RegexpFlags;
  private position = 0;
  private depth = 0;

  constructor(
    private readonly text: string,
    flags: RegexpFlags,
  ) {
    this.flags = { ...flags };
  }

  parse(): Pattern {
    const { flags } = this;
    const options = this.take(/\*\*\*=/y) ? "q" : (this.take(/(?:\*\*\*:)?(?:\(\?([a-z]+)\))?/y)?.[1] ?? "");
    for (const option of options) {
      if ("ic".includes(option)) flags.ignoresCase = option === "i";
      else if ("xt".includes(option)) flags.isExpanded = option === "x";
      else if ("mnpsw".includes(option)) {
        flags.stopsAtLines = "mnp".includes(option);
        flags.anchorsAtLines = "mnw".includes(option);
      } else if (option !== "q") throw this.fault(`has the option "${option}", which is not supported`);
    }
    if (options.includes("q")) {
      const characters = this.text.slice(this.position).split("");
      return { kind: "sequence", items: characters.map((character) => this.literal(character.charCodeAt(0))) };
    }
    const pattern = this.choice();
    if (this.position < this.text.length) throw this.fault('has a ")" too many');
    return pattern;
  }

  private choice(): Pattern {
    if (++this.depth > MAX_NESTING) throw this.fault(`nests deeper than the limit of ${MAX_NESTING}`);
    const branches: Pattern[] = [];
    do {
      const items: Pattern[] = [];
      while (!"|)".includes(this.peek())) items.push(this.repeated(this.atom()));
      branches.push({ kind: "sequence", items });
    } while (this.take(/\|/y));
    this.depth--;
    return branches.length === 1 ? branches[0] : { kind: "choice", items: branches };
  }

  private repeated(item: Pattern): Pattern {
    this.peek();
    const found = this.take(/(?:([*+?])|\{(\d+)(,(\d*))?\})(\??)/y);
    if (found === undefined) return item;
    const [, sign, from, comma, to, lazy] = found;
    const least = sign === undefined ? Number(from) : Number(sign === "+");
    const isFixed = sign === undefined && comma === undefined;
    const most = isFixed ? least : sign === "?" ? 1 : to ? Number(to) : Infinity;
    if (least > most || least > MAX_COUNT || (most > MAX_COUNT && most < Infinity))
      throw this.fault(`needs counts that ascend, up to ${MAX_COUNT}`);
    return { kind: "repeat", item, least, most, isLazy: isFixed ? undefined : lazy === "?" };
  }

  private atom(): Pattern {
    const { stopsAtLines, anchorsAtLines } = this.flags;
    if (this.take(/[*+?]|\{\d/y)) throw this.fault("has a quantifier with nothing to repeat");
    const wordEdge = this.take(/\[\[:([<>]):\]\]/y);
    if (wordEdge) return { kind: "anchor", holds: wordEdge[1] === "<" ? ANCHORS.m : ANCHORS.M };
    const next = this.text[this.position++];
    if (next === "(") return this.group();
    if (next === "[") return this.bracket();
    if (next === "\\") return this.escape();
    if (next === ".") return { kind: "character", accepts: stopsAtLines ? (code) => code !== 10 : () => true };
    if (next === "^")
      return { kind: "anchor", holds: anchorsAtLines ? (text, at) => (text[at - 1] ?? "\n") === "\n" : ANCHORS.A };
    if (next === "$")
      return { kind: "anchor", holds: anchorsAtLines ? (text, at) => (text[at] ?? "\n") === "\n" : ANCHORS.Z };
    return this.literal(next.charCodeAt(0));
  }

  private group(): Pattern {
    const mark = this.take(/\?([:=!])/y)?.[1];
    const number = mark === undefined ? ++this.groupCount : 0;
    const { groupCount } = this;
    const item = this.choice();
    if (!this.take(/\)/y)) throw this.fault('has a "(" that is never closed');
    if (mark === undefined) return { kind: "group", item, number };
    if (mark === ":") return item;
    // Parentheses in a lookahead capture nothing.
    this.groupCount = groupCount;
    return { kind: "lookahead", item, isWanted: mark === "=" };
  }

  private escape(): Pattern {
    const letter = this.take(/[AZmMyYdswDSW1-9]/y)?.[0];
    if (letter === undefined) return this.literal(this.escapedCode());
    if (letter in ANCHORS) return { kind: "anchor", holds: ANCHORS[letter] };
    const name = CLASS_ESCAPES[letter.toLowerCase()];
    if (name !== undefined) return this.set(CHARACTER_CLASSES.get(name) as string, letter < "a");
    if (Number(letter) > this.groupCount) throw this.fault(`refers to group ${letter}, which it does not have`);
    this.hasBackreference = true;
    return { kind: "backreference", number: Number(letter) };
  }

  private escapedCode(): number {
    const numbered = this.take(/x([\da-fA-F]{1,2})|u([\da-fA-F]{1,4})|(0[0-7]{0,2})/y);
    if (numbered) return Number.parseInt(numbered[1] ?? numbered[2] ?? numbered[3], numbered[3] ? 8 : 16);
    const next = this.text[this.position++];
    if (next === undefined) throw this.fault("ends in a backslash");
    if (next in CONTROL_ESCAPES) return CONTROL_ESCAPES[next];
    if (/[a-z\d]/i.test(next)) throw this.fault(`has the unknown escape \\${next}`);
    return next.charCodeAt(0);
  }

  private bracket(): Pattern {
    const isNegated = this.take(/\^/y) !== undefined;
    const member = (): number => {
      if (this.position >= this.text.length) throw this.fault('has a "[" that is never closed');
      return this.take(/\\/y) ? this.escapedCode() : this.text.charCodeAt(this.position++);
    };
    let members = "";
    do {
      const named = this.take(/\[:(\w+):\]|\\([dsw])/y);
      if (named) {
        const inside = CHARACTER_CLASSES.get(named[1] ?? CLASS_ESCAPES[named[2]]);
        if (inside === undefined) throw this.fault(`has the unknown class ${named[0]}`);
        members += inside;
        continue;
      }
      if (this.take(/\[[.=]/y)) throw this.fault("has a collating element, which is not supported");
      const low = member();
      const high = this.take(/-(?!\])/y) ? member() : low;
      if (high < low) throw this.fault("has a range that descends");
      members += `${written(low)}-${written(high)}`;
    } while (!this.take(/\]/y));
    return this.set(members, isNegated);
  }

  private literal(code: number): Pattern {
    if (this.flags.ignoresCase) return this.set(written(code), false);
    return { kind: "character", accepts: (other) => other === code };
  }

  private set(members: string, isNegated: boolean): Pattern {
    const { ignoresCase, stopsAtLines } = this.flags;
    const negation = isNegated ? `^${stopsAtLines ? "\\n" : ""}` : "";
    const test = new RegExp(`[${negation}${members}]`, ignoresCase ? "iu" : "u");
    const answers: (boolean | undefined)[] = [];
    return { kind: "character", accepts: (code) => (answers[code] ??= test.test(String.fromCharCode(code))) };
  }

  /** The next character that counts, or "" at the end. */
  private peek(): string {
    while (this.take(/\(\?#[^)]*\)/y) || (this.flags.isExpanded && this.take(/\s+|#.*/y)));
    return this.text[this.position] ?? "";
  }

  private take(pattern: RegExp): RegExpExecArray | undefined {
    pattern.lastIndex = this.position;
    const found = pattern.exec(this.text) ?? undefined;
    this.position += found?.[0].length ?? 0;
    return found;
  }

  private fault(reason: string): TclError {
    return new TclError(`The regular expression "${this.text.slice(0, 80)}" ${reason}.`);
  }
}
