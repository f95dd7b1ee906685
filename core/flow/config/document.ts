import { dirname, resolve } from "node:path";
import { isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, visit } from "../../base/bundled/yaml.ts";
import { InputError, messageOf, type Place } from "../../base/errors.ts";
import { decodeInput, decodeText, readStored } from "../../formats/input.ts";

const MAX_CONFIG_BYTES = 1 << 22;

export type Path = readonly (string | number)[];

/** A value from a config, which knows where it was written, so that any complaint about it can say so. */
export class Located<Value = unknown> {
  constructor(
    readonly value: Value,
    /** The folder against which its paths are resolved. */
    readonly folder: string,
    private readonly locate: (path: Path) => Place,
    readonly path: Path = [],
    /** Whether a built-in preset holds it, whose names mean the built-in things. */
    readonly isBuiltIn = false,
  ) {}

  /** A value that stands in no file. `origin` is what messages call it. */
  static of<Value>(value: Value, origin: string, folder = process.cwd()): Located<Value> {
    return new Located(value, folder, () => ({ file: origin }));
  }

  get place(): Place {
    return this.locate(this.path);
  }

  at<Key extends keyof NonNullable<Value>>(key: Key): Located<NonNullable<Value>[Key]>;
  at(key: string | number): Located;
  at(key: string | number): Located {
    return new Located(
      (this.value as Record<string, unknown> | undefined)?.[key],
      this.folder,
      this.locate,
      [...this.path, key],
      this.isBuiltIn,
    );
  }

  /** The elements of a list. A single value stands for a list of one, and none for an empty list. */
  items<Item = Value extends readonly (infer Element)[] ? Element : NonNullable<Value>>(): Located<Item>[] {
    if (Array.isArray(this.value)) return this.value.map((_, index) => this.at(index) as Located<Item>);
    return this.value === undefined ? [] : [this as unknown as Located<Item>];
  }

  /** Another value, blamed on the same place. */
  withValue<Other>(value: Other): Located<Other> {
    return new Located(value, this.folder, this.locate, this.path, this.isBuiltIn);
  }

  asBuiltIn(): Located<Value> {
    return new Located(this.value, this.folder, this.locate, this.path, true);
  }

  /** The value as a path, made absolute. */
  get file(): string {
    return resolve(this.folder, String(this.value));
  }

  error(reason: string): InputError {
    return new InputError(reason, this.place);
  }
}

export function isConfigFile(name: string): boolean {
  return /\.(ya?ml|json)$/.test(name);
}

/** Reads a YAML or JSON file. JSON is a subset of YAML, so one parser gives the lines of both. */
export function readDocument(file: string, namedAt?: Place): Located {
  const { bytes } = decodeInput(file, readStored(file, namedAt), MAX_CONFIG_BYTES);
  if (bytes.length > MAX_CONFIG_BYTES) throw new InputError("A config is larger than the limit of 4 MiB.", { file });
  return parseText(decodeText(bytes), file, dirname(resolve(file)));
}

/** Tcl divides 10 and 10.0 differently, so a variable for the constraints stays text if a number would lose its form. */
function keepVariablesAsWritten(key: unknown, variables: unknown): void {
  if (!isScalar(key) || key.value !== "sdcVariables" || !isMap(variables)) return;
  for (const { value } of variables.items)
    if (isScalar(value) && typeof value.value === "number" && String(value.value) !== value.source)
      value.value = value.source;
}

export function parseText(text: string, file: string, folder: string): Located {
  const lineCounter = new LineCounter();
  const placeAt = (offset: number): Place => ({ file, line: lineCounter.linePos(offset).line });
  // YAML forbids tabs in indentation, but people type them. In a file that never indents with spaces, their meaning is plain.
  const source = /^ +\S/m.test(text) ? text : text.replace(/^\t+/gm, (tabs) => "  ".repeat(tabs.length));
  try {
    const document = parseDocument(source, { lineCounter, prettyErrors: false, merge: true, stringKeys: true });
    const [fault] = [...document.errors, ...document.warnings];
    if (fault?.code === "NON_STRING_KEY")
      throw new InputError(
        "A list, map or alias stands where a key should. Write a name there.",
        placeAt(fault.pos[0]),
      );
    if (fault !== undefined)
      throw new InputError(`This is not valid YAML or JSON: ${fault.message}.`, placeAt(fault.pos[0]));
    visit(document, { Pair: (_, { key, value }) => keepVariablesAsWritten(key, value) });
    const value = document.toJS() ?? {};
    // An alias can make a value contain itself, which nothing after this could walk.
    JSON.stringify(value);
    return new Located(value, folder, (path) => {
      let node: unknown = document.contents;
      let offset = 0;
      for (const key of path) {
        const pair = isMap(node)
          ? node.items.find((item) => isScalar(item.key) && String(item.key.value) === String(key))
          : undefined;
        node = isSeq(node) ? node.items[Number(key)] : pair?.value;
        const marker = pair?.key ?? node;
        if (isNode(marker)) offset = marker.range?.[0] ?? offset;
      }
      return placeAt(offset);
    });
  } catch (error) {
    throw error instanceof InputError
      ? error
      : new InputError(`This cannot be read as a config: ${messageOf(error).split("\n")[0]}.`, { file });
  }
}
