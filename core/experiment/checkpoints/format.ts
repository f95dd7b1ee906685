/** A checkpoint as it is stored and sent: gzipped JSON, whose checksum gives away a damaged file. */
import { gunzipSync, gzipSync } from "node:zlib";
import { InputError, messageOf } from "../../base/errors.ts";
import type { Checkpoint } from "../../flow/run/checkpoint.ts";

const CHECKPOINT_FORMAT_VERSION = 1;

export function packCheckpoint(checkpoint: Checkpoint): Uint8Array {
  return gzipSync(JSON.stringify({ formatVersion: CHECKPOINT_FORMAT_VERSION, ...checkpoint }), { level: 1 });
}

/** `file` is what messages call it. */
export function unpackCheckpoint(bytes: Uint8Array, file: string): Checkpoint {
  let stored: Checkpoint & { readonly formatVersion: number };
  try {
    stored = JSON.parse(gunzipSync(bytes).toString());
  } catch (error) {
    throw new InputError(`This checkpoint is damaged (${messageOf(error)}). Delete it.`, { file });
  }
  if (stored?.formatVersion === CHECKPOINT_FORMAT_VERSION) return stored;
  throw new InputError(
    `This checkpoint is of version ${stored?.formatVersion}, and this Tauten reads up to ${CHECKPOINT_FORMAT_VERSION}. Upgrade Tauten.`,
    { file },
  );
}
