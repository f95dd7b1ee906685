/** What a BLIF or bench file says, with nets and cells still by name. */
import { basename } from "node:path";
import type { Place } from "../../base/errors.ts";
import type { Generic } from "../../design/library/generic.ts";

export interface Named {
  readonly name: string;
  readonly place: Place;
}

/** A generic cell, with the net of each of its pins in the cell's order. */
export interface Node {
  readonly generic: Generic;
  readonly nets: readonly (string | undefined)[];
  readonly place: Place;
}

/** A `.gate` or `.subckt`: a use of the cell or model `name`. */
export interface Reference extends Named {
  /** By pin. */
  readonly nets: ReadonlyMap<string, string>;
  readonly parameters: Map<string, string>;
}

/** Makes the net `name` another name of `source`. */
export interface Alias extends Named {
  readonly source: string;
  readonly isBarbuf?: boolean;
}

export class Model {
  readonly inputs: Named[] = [];
  readonly outputs: Named[] = [];
  /** Inputs that a `.clock` declares. */
  readonly clocks: Named[] = [];
  readonly nodes: Node[] = [];
  readonly references: Reference[] = [];
  readonly aliases: Alias[] = [];
  isBlackBox = false;

  constructor(
    readonly name: string,
    readonly place: Place,
  ) {}
}

/** The name of a model that its file does not name. */
export function nameAfterFile(path: string): string {
  return basename(path).replace(/(\.[a-z]+)?(\.gz)?$/i, "") || "top";
}
