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

/** Joins lists, or the words of a script, as `concat` does. */
export function concatenate(lists: readonly string[]): string {
  // A backslash keeps the blank that it escapes.
  const trimmed = lists.map((list) => (list.trimEnd().endsWith("\\") ? list.trimStart() : list.trim()));
  return trimmed.filter((list) => list !== "").join(" ");
}

/** Quotes as Tcl does: not at all if it can, else with braces, and else with backslashes. */
function quoteElement(element: string, index: number): string {
  const looksLikeComment = index === 0 && element.startsWith("#");
  if (/^[^\s{}"\\[\]$;]+$/.test(element) && !looksLikeComment) return element;
  if (fitsInBraces(element)) {
    if (looksLikeComment || /^$|^[{"]|[\s\\[$;]/.test(element)) return `{${element}}`;
    return element.replace(/["\]]/g, "\\$&");
  }
  const escaped = element.replace(/[\s{}"\\[\]$;]/g, (special) => `\\${{ "\n": "n", "\t": "t" }[special] ?? special}`);
  return looksLikeComment ? `\\${escaped}` : escaped;
}

function fitsInBraces(element: string): boolean {
  let depth = 0;
  for (const [token] of element.matchAll(/\\.?|[{}]/g)) {
    depth += Number(token === "{") - Number(token === "}");
    if (depth < 0 || token === "\\") return false;
  }
  return depth === 0;
}
