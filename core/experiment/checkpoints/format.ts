/** A checkpoint as it is stored and sent: gzipped JSON, whose checksum gives away a damaged file. */

import { gunzipSync, gzipSync } from "node:zlib";
import { InputError, messageOf } from "../../base/errors.ts";
import { StoredFormat } from "../../base/stored-format.ts";
import type { Checkpoint } from "../../flow/run/checkpoint.ts";
import type { Settings } from "./defaults.ts";
import { FIRST_SETTINGS } from "./first-settings.ts";

const CHECKPOINT_FORMAT = new StoredFormat("checkpoint");

/** `settings` are those that have defaults in the code that made it. */
export function packCheckpoint(checkpoint: Checkpoint, settings?: Settings): Uint8Array {
  return gzipSync(JSON.stringify({ formatVersion: CHECKPOINT_FORMAT.version, settings, ...checkpoint }), { level: 1 });
}

/** `file` is what messages call it. */
export function unpackCheckpoint(bytes: Uint8Array, file: string): Checkpoint {
  return CHECKPOINT_FORMAT.upgrade(contentOf(bytes, file), { file });
}

/** It does not mind the version: a checkpoint of a later one matters only if it is the one that is wanted. */
export function settingsIn(bytes: Uint8Array, file: string): Settings {
  return contentOf(bytes, file)?.settings ?? FIRST_SETTINGS;
}

function contentOf(bytes: Uint8Array, file: string): { readonly settings?: Settings } | null {
  try {
    return JSON.parse(gunzipSync(bytes).toString());
  } catch (error) {
    throw new InputError(`This checkpoint is damaged (${messageOf(error)}). Delete it.`, { file });
  }
}
