import { transcode } from "node:buffer";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { basename, dirname } from "node:path";
import { gunzipSync } from "node:zlib";
import { InputError, messageOf, type Place } from "../base/errors.ts";
import { nearestSpelling } from "../base/spelling.ts";

/** Readers index bytes with 32-bit integers. The limit holds for a file as stored and as unpacked. */
const MAX_INPUT_BYTES = 2 ** 31 - 1;

const LF = 10;
const CR = 13;

/** A text file's content, unpacked, in UTF-8 or another encoding that agrees with ASCII. */
export interface Input {
  /** What messages call it. */
  readonly name: string;
  readonly bytes: Buffer;
}

/** Throws unless `path` is a file. `namedAt` is where the user asked for it. */
export function requireFile(path: string, namedAt?: Place): void {
  let problem: string | undefined;
  try {
    const stats = statSync(path);
    if (stats.isDirectory()) problem = `"${path}" is a folder, not a file.`;
    else if (stats.isCharacterDevice()) problem = `"${path}" is a device, not a file.`;
    else if (stats.size > MAX_INPUT_BYTES) problem = `"${path}" is larger than the limit of 2 GiB.`;
  } catch (error) {
    const isMissing = (error as NodeJS.ErrnoException).code === "ENOENT";
    problem = isMissing
      ? `There is no file "${path}".${suggestFile(path)}`
      : `Cannot read "${path}": ${messageOf(error)}`;
  }
  if (problem !== undefined) throw new InputError(problem, namedAt);
}

function suggestFile(path: string): string {
  try {
    const nearest = nearestSpelling(basename(path), readdirSync(dirname(path)));
    return nearest === undefined ? "" : ` Did you mean "${nearest}"?`;
  } catch {
    return dirname(path) === path ? "" : ` The folder "${dirname(path)}" is missing too.${suggestFile(dirname(path))}`;
  }
}

/** A file's bytes as they are stored. */
export function readStored(path: string, namedAt?: Place): Buffer {
  requireFile(path, namedAt);
  try {
    return readFileSync(path);
  } catch (error) {
    throw new InputError(`Cannot read "${path}": ${messageOf(error)}`, namedAt);
  }
}

export function readInput(path: string, namedAt?: Place): Input {
  return decodeInput(path, readStored(path, namedAt));
}

/** Undoes gzip, UTF-16 and bare CRs, and drops a byte-order mark, going by content and never by the file's name. */
export function decodeInput(name: string, stored: Buffer, maxBytes = MAX_INPUT_BYTES): Input {
  let bytes = stored[0] === 0x1f && stored[1] === 0x8b ? gunzip(name, stored, maxBytes) : stored;
  const isLittleEndian = (bytes[0] === 0xff && bytes[1] === 0xfe) || (bytes[0] > 0 && bytes[1] === 0 && bytes[3] === 0);
  const isBigEndian = (bytes[0] === 0xfe && bytes[1] === 0xff) || (bytes[0] === 0 && bytes[1] > 0 && bytes[2] === 0);
  if (isLittleEndian || isBigEndian) {
    try {
      bytes = transcode(isBigEndian ? Buffer.from(bytes).swap16() : bytes, "utf16le", "utf8");
    } catch {
      throw new InputError("It starts as UTF-16 text but does not go on as such. Save it again as UTF-8.", {
        file: name,
      });
    }
  }
  if (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) bytes = bytes.subarray(3);
  if (bytes.subarray(0, 4096).includes(0)) {
    throw new InputError("It is not a text file. If it is an archive other than gzip, unpack it first.", {
      file: name,
    });
  }
  // Where CR alone ends lines, a first comment would otherwise swallow the whole file.
  if (!bytes.includes(LF) && bytes.includes(CR)) bytes = Buffer.from(bytes.map((byte) => (byte === CR ? LF : byte)));
  return { name, bytes };
}

function gunzip(name: string, packed: Buffer, maxBytes: number): Buffer {
  // The trailer gives the unpacked size, modulo 4 GiB. One chunk of that size spares zlib a second copy.
  const claimedBytes = packed.length >= 18 ? packed.readUInt32LE(packed.length - 4) : 0;
  const chunkSize = Math.max(1 << 16, Math.min(claimedBytes + 1, packed.length * 64, maxBytes));
  try {
    return gunzipSync(packed, { maxOutputLength: maxBytes, chunkSize });
  } catch (error) {
    const isTooLarge = (error as NodeJS.ErrnoException).code === "ERR_BUFFER_TOO_LARGE";
    const reason = isTooLarge
      ? `It unpacks to more than the limit of ${maxBytes} bytes.`
      : `Its gzip data is damaged or cut short (${messageOf(error)}). Copy or pack it again.`;
    throw new InputError(reason, { file: name });
  }
}

export function isXml({ bytes }: Input): boolean {
  return /^\s*</.test(bytes.toString("latin1", 0, 1024));
}

const strictUtf8 = new TextDecoder("utf-8", { fatal: true });

/** Bytes as a string: UTF-8 if they are valid as such, and otherwise Latin-1. */
export function decodeText(bytes: Buffer): string {
  try {
    return strictUtf8.decode(bytes);
  } catch {
    return bytes.toString("latin1");
  }
}
