/** Where in the user's input something stands. `file` may also be a phrase such as "command line". */
export interface Place {
  readonly file: string;
  readonly line?: number;
}

/** Receives what the user should know about, but that does not stop the work. */
export type Warn = (message: string, place?: Place) => void;

export function withPlace(message: string, place?: Place): string {
  if (place === undefined) return message;
  return `${place.file}${place.line === undefined ? "" : `:${place.line}`}: ${message}`;
}

/** A fault in the user's files, config or arguments. The CLI prints its message alone and exits with code 2. */
export class InputError extends Error {
  override readonly name = "InputError";

  constructor(
    readonly reason: string,
    readonly place?: Place,
  ) {
    super(withPlace(reason, place));
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
