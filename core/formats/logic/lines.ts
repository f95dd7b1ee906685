import { InputError, type Place } from "../../base/errors.ts";
import { decodeText, type Input } from "../input.ts";
import { NEWLINE } from "../scanner.ts";

export interface Line {
  /** Trimmed, and without its comment. */
  readonly text: string;
  readonly place: Place;
}

/** The lines that hold more than a `#` comment. One that ends in a backslash goes on in the next. */
export function* linesOf({ name, bytes }: Input): Generator<Line> {
  let parts: string[] = [];
  for (let start = 0, number = 1; start < bytes.length; number++) {
    const newline = bytes.indexOf(NEWLINE, start);
    const end = newline < 0 ? bytes.length : newline;
    const part = decodeText(bytes.subarray(start, end)).split("#", 1)[0].trim();
    start = end + 1;
    parts.push(part.endsWith("\\") ? part.slice(0, -1) : part);
    if (part.endsWith("\\") && start < bytes.length) continue;
    const text = parts.join(" ").trim();
    if (text !== "") yield { text, place: { file: name, line: number - parts.length + 1 } };
    parts = [];
  }
}

/** The start of some text from a file, fit to stand in a message. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text);
}

export function strayLine({ text, place }: Line, wanted: string): InputError {
  return new InputError(`Expected ${wanted}, but found ${quoted(text)}. Correct the line, or start it with #.`, place);
}
