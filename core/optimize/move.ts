import type { PinId } from "../design/ids.ts";

/** Edits around one driver if the `Prices` say that it pays, and returns whether it did. */
export type Move = (driver: PinId) => boolean;
