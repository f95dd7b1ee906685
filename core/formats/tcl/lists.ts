import { TclError, TclParser } from "./parser.ts";

const BLANKS = /(?:\s|\\\n)+/y;
const BARE_RUN = /[^\s\\]+/y;
const QUOTED_RUN = /[^"\\]+/y;

export function splitList(list: string): string[] {
  if (!/[{"\\]/.test(list)) return list.split(/\s+/).filter((element) => element !== "");
  const parser = new TclParser(list, 1);
  const elements: string[] = [];
  for (parser.match(BLANKS); parser.position < list.length; parser.match(BLANKS)) {
    try {
      elements.push(list[parser.position] === "{" ? parser.braced() : unbracedElement(parser));
    } catch (error) {
      throw error instanceof TclError ? new TclError("A list has a brace that is never closed.") : error;
    }
  }
  return elements;
}

function unbracedElement(parser: TclParser): string {
  const { text } = parser;
  const isQuoted = text[parser.position] === '"';
  if (isQuoted) parser.position++;
  let element = parser.match(isQuoted ? QUOTED_RUN : BARE_RUN) ?? "";
  while (text[parser.position] === "\\" && (isQuoted || text[parser.position + 1] !== "\n")) {
    element += parser.escape() + (parser.match(isQuoted ? QUOTED_RUN : BARE_RUN) ?? "");
  }
  if (isQuoted) parser.position++;
  return element;
}

export function joinList(elements: readonly string[]): string {
  return elements.map(quoteElement).join(" ");
}

function quoteElement(element: string): string {
  if (/^[^\s{}"\\[\]$;]+$/.test(element)) return element;
  if (!/[{}\\]/.test(element)) return `{${element}}`;
  return element.replace(/[\s{}"\\[\]$;]/g, (special) => (special === "\n" ? "\\n" : `\\${special}`));
}
