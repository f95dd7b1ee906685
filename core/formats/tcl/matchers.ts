import { getOrCreate } from "../../base/arrays.ts";
import { Regexp } from "./regexp.ts";
import type { RegexpFlags } from "./regexp-parser.ts";

type Test = (text: string) => boolean;

/** Tcl's three ways to match a text, paid for from the script's budget. */
export class Matchers {
  private readonly regexps = new Map<string, Regexp>();

  constructor(private readonly spend: (steps: number) => void) {}

  regexp(source: string, flags: RegexpFlags): Regexp {
    return getOrCreate(this.regexps, JSON.stringify(flags) + source, () => new Regexp(source, flags, this.spend));
  }

  /** `style` is `-exact`, `-glob` or `-regexp`. */
  of(style: string, pattern: string, ignoresCase = false): Test {
    if (style === "-regexp") {
      const regexp = this.regexp(pattern, { ignoresCase });
      return (text) => regexp.search(text) !== undefined;
    }
    const wanted = ignoresCase ? pattern.toLowerCase() : pattern;
    const test: Test = style === "-glob" && /[*?[\\]/.test(wanted) ? this.glob(wanted) : (text) => text === wanted;
    return ignoresCase ? (text) => test(text.toLowerCase()) : test;
  }

  /** Unlike the patterns of queries, Tcl's have `[a-z]` and `\x`. It backtracks to the last star only. */
  glob(pattern = "*"): Test {
    const tokens = (pattern.match(/\\.|\[[^\]]*\]?|./gs) ?? []).map((token): Test | undefined => {
      if (token === "*") return undefined;
      if (token === "?") return () => true;
      if (token[0] !== "[") return (character) => character === token.at(-1);
      const ranges = (token.replace(/^\[|\]$/g, "").match(/.(-.)?/gs) ?? []).map((range) =>
        [range[0], range.slice(-1)].sort(),
      );
      return (character) => ranges.some(([low, high]) => low <= character && character <= high);
    });
    return (text) => {
      let [token, at, afterStar, resumeAt] = [0, 0, -1, 0];
      while (at < text.length) {
        if (token < tokens.length && tokens[token] === undefined) [afterStar, resumeAt] = [++token, at];
        else if (tokens[token]?.(text[at])) [token, at] = [token + 1, at + 1];
        else if (afterStar < 0) return false;
        else {
          this.spend(((at - resumeAt + 1) * pattern.length) / tokens.length / 32);
          [token, at] = [afterStar, ++resumeAt];
        }
      }
      while (token < tokens.length && tokens[token] === undefined) token++;
      return token === tokens.length;
    };
  }
}
