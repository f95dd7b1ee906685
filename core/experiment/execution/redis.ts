import { Redis, type RedisOptions } from "ioredis";
import { InputError, messageOf } from "../../base/errors.ts";
import { hashOf } from "../../base/hash.ts";
import type { RunResult } from "../results.ts";

export const QUEUE_NAME = "tauten";
/** Why a job fails if the server has restarted, or has evicted keys, since the job's files were sent. */
export const LOST_INPUT = "Redis has lost one of the job's inputs. Check that it has the memory to hold them.";
const PASSWORD_VARIABLE = "TAUTEN_REDIS_PASSWORD";
const DEFAULT_PORT = 6379;
const CONNECT_TIMEOUT_MS = 3000;
const RETRY_MS = 1000;
const BLOB_SECONDS = 7 * 24 * 3600;
const MOST_BLOB_BYTES = 512 * 2 ** 20;

/** What a worker returns for a job: its outcome, with the hash of each checkpoint. */
export interface Receipt {
  readonly run: RunResult;
  readonly checkpoints: readonly (readonly [stage: number, hash: string])[];
}

/** A connection that has answered once, and from then on is made again whenever it drops. */
export interface Server {
  readonly client: Redis;
  /** Its address, with no user or password. */
  readonly name: string;
}

/** No message quotes the address as it was given, since it may hold a password. */
function parseAddress(address: string): { name: string; options: RedisOptions } {
  try {
    const { protocol, hostname, port, username, password, pathname, search, hash } = new URL(address);
    if (/^rediss?:$/.test(protocol) && hostname !== "" && /^\/?\d*$/.test(pathname) && search + hash === "") {
      const host = hostname.replace(/^\[|\]$/g, "");
      const options = {
        host,
        port: Number(port || DEFAULT_PORT),
        db: Number(pathname.slice(1)),
        username: decodeURIComponent(username) || undefined,
        password: decodeURIComponent(password) || process.env[PASSWORD_VARIABLE],
        tls: protocol === "rediss:" ? { servername: /^[\d.]+$|:/.test(host) ? undefined : host } : undefined,
      };
      return { name: `${protocol}//${hostname}:${options.port}`, options };
    }
  } catch {}
  throw new InputError(
    `--queue takes redis://HOST:PORT, or rediss:// for TLS, with USER:PASSWORD@ before the host and /DATABASE after it if needed. Percent-encode a password's punctuation, or put it in ${PASSWORD_VARIABLE}.`,
  );
}

function adviceOn(reason: string): string {
  if (/NOAUTH|WRONGPASS/.test(reason)) return `Give its password in the address, or in ${PASSWORD_VARIABLE}.`;
  if (/certificate/i.test(reason)) return "If its certificate is your own, name that in NODE_EXTRA_CA_CERTS.";
  return "Check the address, that the server is running, and whether it takes redis:// or rediss://.";
}

export async function connect(address: string): Promise<Server> {
  const { name, options } = parseAddress(address);
  let hasAnswered = false;
  const client = new Redis({
    ...options,
    lazyConnect: true,
    maxRetriesPerRequest: null,
    disconnectTimeout: 0,
    retryStrategy: () => (hasAnswered ? RETRY_MS : null),
  });
  const failure = new Promise<never>((_, reject) => {
    client.on("error", reject);
    setTimeout(() => reject(new Error(`no answer in ${CONNECT_TIMEOUT_MS / 1000} s`)), CONNECT_TIMEOUT_MS).unref();
  });
  try {
    await Promise.race([failure, client.connect().then(() => client.ping())]);
  } catch (error) {
    client.disconnect();
    const said = messageOf(error) || String((error as NodeJS.ErrnoException).code);
    const reason = options.password ? said.replaceAll(options.password, "***") : said;
    throw new InputError(`Cannot use Redis at ${name}: ${reason.replace(/\.$/, "")}. ${adviceOn(reason)}`);
  }
  hasAnswered = true;
  return { client, name };
}

const keyOfBlob = (hash: string): string => `${QUEUE_NAME}:blob:${hash}`;

/** Sends the bytes unless the server has them. Either way, it keeps them for another week. */
export async function putBlob({ client }: Server, hash: string, bytes: Uint8Array): Promise<void> {
  if (bytes.length > MOST_BLOB_BYTES)
    throw new InputError("Redis takes no file above 512 MiB. Gzip the largest inputs.");
  if ((await client.expire(keyOfBlob(hash), BLOB_SECONDS)) === 1) return;
  await client.set(keyOfBlob(hash), Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), "EX", BLOB_SECONDS);
}

/** Undefined if the server lacks the bytes. Any others that stand under their hash are removed, to be sent again. */
export async function getBlob({ client }: Server, hash: string): Promise<Uint8Array | undefined> {
  const bytes = await client.getBuffer(keyOfBlob(hash));
  if (bytes === null || hashOf(bytes) === hash) return bytes ?? undefined;
  await client.del(keyOfBlob(hash));
  return undefined;
}
