import { createRequire } from "node:module";
import type { XmlElement, XmlError } from "@rgrove/parse-xml";
import { InputError } from "../../base/errors.ts";
import { decodeText, type Input } from "../input.ts";

export type { XmlElement };

type Library = typeof import("@rgrove/parse-xml");

export function childrenOf(element: XmlElement | undefined, name?: string): XmlElement[] {
  return (element?.children ?? []).filter(
    (child): child is XmlElement =>
      child.type === "element" && (name ?? (child as XmlElement).name) === (child as XmlElement).name,
  );
}

export function wordsOf(text: string | undefined): string[] {
  return text?.match(/\S+/g) ?? [];
}

export function escapeXml(text: string): string {
  return text.replace(/[&<>"]/g, (mark) => `&${{ "&": "amp", "<": "lt", ">": "gt", '"': "quot" }[mark]};`);
}

/** A parsed file, whose accessors throw with the line of what is missing. */
export class XmlFile {
  readonly name: string;
  readonly text: string;
  readonly root: XmlElement;

  /** `what` is the kind of file, for the message if its root is not `rootName`. */
  constructor(input: Input, rootName: string, what: string) {
    const { parseXml }: Library = createRequire(import.meta.url)("@rgrove/parse-xml");
    this.name = input.name;
    this.text = decodeText(input.bytes);
    try {
      this.root = parseXml(this.text, { includeOffsets: true }).root as XmlElement;
    } catch (error) {
      const { message, line } = error as XmlError;
      const cause = error instanceof RangeError ? "It is nested too deeply" : message.replace(/ \(line \d+.*/s, "");
      throw new InputError(`It is not well-formed XML: ${cause}. Is it ${what}, and whole?`, {
        file: input.name,
        line,
      });
    }
    if (this.root.name !== rootName)
      throw this.error(this.root, `It starts with <${this.root.name}>, so it is not ${what}.`);
  }

  error(element: XmlElement, reason: string): InputError {
    return new InputError(reason, { file: this.name, line: this.text.slice(0, element.start).split("\n").length });
  }

  child(element: XmlElement, name: string): XmlElement {
    const [child] = childrenOf(element, name);
    if (child === undefined) throw this.error(element, `This <${element.name}> has no <${name}>.`);
    return child;
  }

  attribute(element: XmlElement, name: string): string {
    const value: string | undefined = element.attributes[name];
    if (value === undefined) throw this.error(element, `This <${element.name}> has no attribute "${name}".`);
    return value;
  }

  /** An attribute that is a number, and not negative. */
  number(element: XmlElement, name: string, fallback?: number): number {
    if (fallback !== undefined && element.attributes[name] === undefined) return fallback;
    const text = this.attribute(element, name);
    if (text.trim() !== "" && Number(text) >= 0 && Number(text) < Infinity) return Number(text);
    throw this.error(element, `The ${name} of this <${element.name}> must be a number from 0 up, not "${text}".`);
  }

  /** An attribute that is a whole number, from 1 to `most`. */
  count(element: XmlElement, name: string, fallback?: number, most = 1000): number {
    const value = this.number(element, name, fallback);
    if (Number.isInteger(value) && value >= 1 && value <= most) return value;
    throw this.error(element, `The ${name} of this <${element.name}> must be a whole number from 1 to ${most}.`);
  }
}
