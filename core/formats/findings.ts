import { getOrCreate } from "../base/arrays.ts";
import type { Warn } from "../base/errors.ts";
import type { Scanner } from "./scanner.ts";

/** A spot in a file, whose line is counted only if a message needs it. */
export interface Mark {
  readonly source: Scanner;
  readonly offset: number;
}

/** Gathers warnings by kind, so that a fault that a file repeats a million times is told once, at its first line. */
export class Findings {
  private readonly byKind = new Map<string, { readonly name: string; readonly mark: Mark; count: number }>();

  /** `name` takes the place of `%` in `message`, in quotes. */
  note(message: string, name: string, mark: Mark): void {
    getOrCreate(this.byKind, message, () => ({ name, mark, count: 0 })).count++;
  }

  report(warn: Warn): void {
    for (const [message, { name, mark, count }] of this.byKind) {
      const others = count > 1 ? ` The same holds for ${count - 1} more.` : "";
      warn(message.replace("%", () => `"${name}"`) + others, mark.source.placeAt(mark.offset));
    }
    this.byKind.clear();
  }
}
