// What the tests of experiments share: a small design, a plugin that tells what ran, and processes in the background.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { randomDesign } from "tauten/testing";
import { onTestFinished, vi } from "vitest";
import { CLI, filesOf, readText } from "./outside.ts";

/** Its transforms work in the folder of the process that runs them. */
const PROBE = `
import { appendFileSync, existsSync } from "node:fs";
import { definePlugin, Type } from "tauten";
const transform = (name, run) => ({
  name,
  summary: name,
  options: Type.Object({ tag: Type.String({ default: "" }) }),
  run: async (context, { tag }) => {
    appendFileSync("ran.txt", name + tag + "\\n");
    await run(context);
    return { tried: 0, kept: 0 };
  },
});
export default definePlugin({
  name: "probe",
  transforms: [
    ...["a", "b", "c", "d"].map((name) => transform(name, () => {})),
    transform("stall", () => existsSync("stall") && new Promise((wake) => setTimeout(wake, 1e6))),
    transform("throw", ({ design }) => { throw new Error(design.instanceName(design.instances().at(-1))); }),
    transform("crash", () => process.exit(3)),
  ],
});
`;

export const STUDY_FILES = { ...filesOf(randomDesign({ gateCount: 60 })), "probe.mjs": PROBE };

export function experimentOf(flows, more = {}) {
  return JSON.stringify({ plugins: ["./probe.mjs"], designs: ["design.yaml"], seeds: 2, flows, ...more });
}

/** The probe's transforms that have run in a folder. */
export function ranIn(folder) {
  return existsSync(join(folder, "ran.txt")) ? readText(folder, "ran.txt").trim().split("\n") : [];
}

export function withoutTimes(results) {
  const comparisons = results.comparisons?.filter(({ metric }) => metric !== "seconds");
  return JSON.parse(JSON.stringify({ ...results, comparisons }, (key, value) => (key === "seconds" ? 0 : value)));
}

export function until(condition) {
  return vi.waitUntil(condition, { timeout: 120_000, interval: 50 });
}

/** A process that is killed when the test ends. `said` gathers all that it prints. */
export function start(program, args, cwd, env = {}) {
  const child = spawn(program, args, { cwd, env: { ...process.env, ...env } });
  const running = { child, said: "", exitCode: once(child, "close").then(([code]) => code) };
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (running.said += text));
  onTestFinished(() => child.kill("SIGKILL") && running.exitCode);
  return running;
}

export function startTauten(args, cwd, env = {}) {
  return start(process.execPath, [CLI, ...args], cwd, env);
}
