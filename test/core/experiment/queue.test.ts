import { once } from "node:events";
import { existsSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { Queue } from "bullmq";
import { Redis } from "ioredis";
import { expect, onTestFinished, test } from "vitest";
import { hashOfBuild } from "../../../core/experiment/checkpoints/code-version.ts";
import {
  experimentOf,
  ranIn,
  STUDY_FILES,
  start,
  startTauten,
  until,
  withoutTimes,
} from "../../support/experiments.ts";
import { folderWith, needProgram, ROOT, readJson, readText, run, tauten } from "../../support/outside.ts";

const PASSWORD = "s3cret/pass@word";

/** A server of our own on loopback, which says nothing. */
async function listen() {
  const server = createServer((socket) => socket.on("error", () => {}).resume()).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => server.close());
  return server;
}

async function freePort() {
  const server = await listen();
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

async function startRedis(context, port, more = ["--port", port]) {
  needProgram(context, "redis-server");
  const args = ["--bind", "127.0.0.1", "--save", "", "--requirepass", PASSWORD, ...more];
  const redis = start("redis-server", args.map(String), folderWith());
  await until(() => redis.said.includes("Ready to accept"));
  return redis;
}

const addressOf = (port, scheme = "redis") => `${scheme}://:${encodeURIComponent(PASSWORD)}@127.0.0.1:${port}`;

function startWorker(address, files, env = {}) {
  const folder = folderWith(files);
  const plugins = "probe.mjs" in files ? ["--plugins", "./probe.mjs"] : [];
  return Object.assign(startTauten(["worker", "--queue", address, "--threads", "1", ...plugins], folder, env), {
    folder,
  });
}

test("workers with no shared disk give the results of threads, though one is killed in mid-run", async (context) => {
  const port = await freePort();
  await startRedis(context, port);
  const files = { ...STUDY_FILES, "e.yaml": experimentOf([{ permute: ["sizing", "stall", "pin-swap"] }]) };
  const folder = folderWith({ ...files, "in.sdc": "source more.sdc", "more.sdc": files["in.sdc"] });
  tauten(["compare", "e.yaml", "--out", "local"], folder);

  const compare = startTauten(["compare", "e.yaml", "--queue", addressOf(port)], folder);
  await until(() => compare.said.includes("No worker serves this queue yet"));
  for (const name of ["in.def", "in.sdc", "more.sdc"]) rmSync(join(folder, name));
  const doomed = startWorker(addressOf(port), { "probe.mjs": files["probe.mjs"], stall: "" });
  await until(() => ranIn(doomed.folder).includes("stall"));
  doomed.child.kill("SIGKILL");
  const env = { TAUTEN_REDIS_PASSWORD: PASSWORD };
  const survivor = startWorker(`redis://127.0.0.1:${port}`, { "probe.mjs": files["probe.mjs"] }, env);

  expect(await compare.exitCode, compare.said).toBe(0);
  expect(compare.said).toContain("Ran 30 of 36 steps");
  expect(withoutTimes(readJson(folder, "out", "results.json"))).toEqual(
    withoutTimes(readJson(folder, "local", "results.json")),
  );
  survivor.child.kill("SIGTERM");
  expect(await survivor.exitCode).toBe(0);
  const written = ["results.json", "results.csv", "report.html"].map((name) => readText(folder, "out", name));
  for (const text of [compare.said, doomed.said, survivor.said, ...written]) expect(text).not.toContain("s3cret");
});

test("a worker loads no plugin and reads no file that a job names", async (context) => {
  const port = await freePort();
  await startRedis(context, port);
  const folder = folderWith({ ...STUDY_FILES, "e.yaml": experimentOf(["a", "b"], { seeds: 1 }) });
  const worker = startWorker(addressOf(port), {});
  const compare = startTauten(["compare", "e.yaml", "--queue", addressOf(port)], folder);
  expect([await compare.exitCode, ranIn(worker.folder)]).toEqual([1, []]);
  expect(compare.said).toContain('lacks this version of the plugin "probe"');

  const connection = new Redis({ host: "127.0.0.1", port, password: PASSWORD });
  const queue = new Queue("tauten", { connection });
  onTestFinished(() => connection.disconnect());
  const planted = join(folder, "planted.mjs");
  writeFileSync(planted, 'import { writeFileSync } from "node:fs"; writeFileSync("loaded", "");');
  const design = { ...JSON.parse(STUDY_FILES["design.yaml"]), def: join(folder, "in.def"), sdc: undefined };
  const code = { tauten: hashOfBuild(join(ROOT, "dist")), plugins: [] };
  const job = (more, other = {}) => ({
    code,
    config: { design, seed: 1, objective: {}, flow: [], ...more },
    inputs: {},
    saveAt: [],
    ...other,
  });
  for (const [data, message] of [
    [job({ plugins: [planted] }), /"plugins" has no meaning/],
    [job({ extends: join(folder, "e.yaml") }), /"extends" has no meaning/],
    [job({ design: join(folder, "design.yaml") }), /must be a map/],
    [job({}), /is not among the job's inputs/],
    [job({}, { code: { ...code, tauten: "0".repeat(64) } }), /another version of Tauten/],
    [job({}, { inputs: { a: "0".repeat(64) } }), /has lost one of the job's inputs/],
  ]) {
    const { id } = await queue.add("run", data);
    await until(async () => (await queue.getJob(id)).finishedOn);
    const { failedReason, returnvalue } = await queue.getJob(id);
    expect(failedReason ?? returnvalue.run.error).toMatch(message);
  }
  expect(existsSync(join(worker.folder, "loaded"))).toBe(false);
});

test("TLS works with a certificate that is trusted, and the work outlives a server that loses its data", async (context) => {
  needProgram(context, "openssl");
  const port = await freePort();
  const folder = folderWith(STUDY_FILES);
  const [key, certificate] = ["key.pem", "certificate.pem"].map((name) => join(folder, name));
  const request = "req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN=test -addext subjectAltName=IP:127.0.0.1";
  run("openssl", [...request.split(" "), "-keyout", key, "-out", certificate]);
  const tls = [
    "--port",
    0,
    "--tls-port",
    port,
    "--tls-cert-file",
    certificate,
    "--tls-key-file",
    key,
    "--tls-auth-clients",
    "no",
  ];
  const redis = await startRedis(context, port, tls);
  const address = addressOf(port, "rediss");
  const args = ["compare", "sizing", "pin-swap", "--design", "design.yaml", "--seeds", "1", "--queue", address];
  expect(tauten(args, folder)).toMatchObject({ status: 2, stderr: expect.stringContaining("NODE_EXTRA_CA_CERTS") });

  const env = { NODE_EXTRA_CA_CERTS: certificate };
  const compare = startTauten(args, folder, env);
  await until(() => compare.said.includes("No worker serves"));
  redis.child.kill("SIGKILL");
  await redis.exitCode;
  await startRedis(context, port, tls);
  startWorker(address, {}, env);
  expect(await compare.exitCode, compare.said).toBe(0);
});

test("inputs that the server loses while their jobs wait are sent again", async (context) => {
  const port = await freePort();
  await startRedis(context, port);
  const args = ["compare", "sizing", "pin-swap", "--design", "design.yaml", "--seeds", "1", "--queue", addressOf(port)];
  const compare = startTauten(args, folderWith(STUDY_FILES));
  const connection = new Redis({ host: "127.0.0.1", port, password: PASSWORD });
  onTestFinished(() => connection.disconnect());
  const queue = new Queue("tauten", { connection });
  await until(async () => (await queue.getWaitingCount()) === 2);
  await connection.del(await connection.keys("tauten:blob:*"));

  const worker = startWorker(addressOf(port), {});
  expect(await compare.exitCode, compare.said).toBe(0);
  expect(worker.said).toContain("has lost one of the job's inputs");
});

test("a server that is absent, silent or refusing is a clear error that shows no password", async (context) => {
  const port = await freePort();
  await startRedis(context, port);
  const folder = folderWith(STUDY_FILES);
  const compare = ["compare", "sizing", "pin-swap", "--design", "design.yaml"];
  for (const [args, message] of [
    [
      [...compare, "--queue", addressOf(await freePort())],
      /Cannot use Redis at redis:\/\/127\.0\.0\.1:\d+: .*ECONNREFUSED/,
    ],
    [["worker", "--queue", addressOf((await listen()).address().port)], /no answer in 3 s/],
    [["worker", "--queue", `redis://127.0.0.1:${port}`], /NOAUTH.*TAUTEN_REDIS_PASSWORD/],
    [["worker", "--queue", `redis://:s3cret@127.0.0.1:${port}`], /WRONGPASS/],
    [["worker", "--queue", `redis://:${PASSWORD}@127.0.0.1:${port}`], /Percent-encode/],
    [[...compare, `--queu=${addressOf(port)}`], /unknown option/],
    [["compare", "sizing", addressOf(port), "--design", "design.yaml"], /There is no/],
  ]) {
    const failed = startTauten(args, folder, { TAUTEN_DEBUG: "1" });
    expect([await failed.exitCode, failed.said]).toEqual([2, expect.stringMatching(message)]);
    expect(failed.said).not.toMatch(/s3cret|\n +at /);
  }
});
