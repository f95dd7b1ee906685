/**
 * Ids index typed arrays. Their brands exist only for the compiler, so that it refuses a net where a pin is expected.
 */
export type InstanceId = number & { readonly instanceId: true };
export type NetId = number & { readonly netId: true };
export type PinId = number & { readonly pinId: true };

/** The absent id: the net of an open pin, the instance of a port, the end of a list. */
export const NONE = -1 as InstanceId & NetId & PinId;

/** Arrays that hold a value for each edge of a signal are indexed by `2 * id + edge`. */
export const RISE = 0;
export const FALL = 1;

/** The two bounds of timing, SDC's max and min. Late arrivals go to setup checks, and early ones to hold checks. */
export const LATE = 0;
export const EARLY = 1;
export type Bound = typeof LATE | typeof EARLY;

/** Four values, indexed by `2 * bound + edge`. */
export type ByBoundAndEdge = number[];
