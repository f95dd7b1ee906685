// What the benchmarks share. Each needs a build, and most need the real designs under TAUTEN_DATA.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

export const scratch = mkdtempSync(join(tmpdir(), "tauten-bench-"));
process.on("exit", () => rmSync(scratch, { recursive: true }));

export function data(path) {
  if (process.env.TAUTEN_DATA) return resolve(process.env.TAUTEN_DATA, path);
  console.error("Set TAUTEN_DATA to the folder that holds cases/, data/ and tools/.");
  process.exit(2);
}

/** Runs a program in the scratch folder. Its CPU time, of all threads, comes from the shell's `times`. */
export function timed(program, args, okCodes = [0]) {
  const startMs = performance.now();
  const script = '"$@"; code=$?; times >&3; exit $code';
  const { status, output } = spawnSync("bash", ["-c", script, "bash", program, ...args], {
    cwd: scratch,
    encoding: "utf8",
    maxBuffer: 1 << 30,
    stdio: ["ignore", "pipe", "pipe", "pipe"],
  });
  if (!okCodes.includes(status)) throw new Error(`${program} ${args.join(" ")} failed:\n${output[2]}`);
  const [user, system] = [...output[3].matchAll(/(\d+)m([\d.]+)s/g)]
    .slice(2)
    .map(([, minutes, seconds]) => 60 * minutes + Number(seconds));
  return {
    stdout: output[1],
    stderr: output[2],
    cpuSeconds: user + system,
    seconds: (performance.now() - startMs) / 1000,
  };
}

/** Runs the command line, and also gives its peak memory. */
export function tauten(...args) {
  const probe = 'data:text/javascript,process.on("exit", () => console.error("peak", process.resourceUsage().maxRSS))';
  const result = timed(process.execPath, ["--import", probe, join(ROOT, "dist/entry/tauten.js"), ...args]);
  return { ...result, peakMb: (/peak (\d+)/.exec(result.stderr)[1] * 1024) / 1e6 };
}

/** The referee's figures for the DEF in `folder`. A result that is not sound makes the benchmark fail. */
export function judge(name, folder, { clockNs, input }) {
  const files = [data(`cases/${name}/case.json`), join(folder, "design.def")];
  const judged = JSON.parse(timed(data("tools/referee"), files, [0, 1]).stdout);
  const isSound =
    judged.legal && judged.equivalent && judged.worstSlackNs >= input.worstSlackNs && judged.tnsNs >= input.tnsNs;
  if (!isSound) process.exitCode = 1;
  return { ...judged, periodNs: clockNs - judged.worstSlackNs, isSound };
}

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
export const geometricMean = (values) =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);

/** Prints a line of a Markdown table, or with `isHeader` its first two. */
export function row(cells, isHeader = false) {
  console.log(`| ${cells.join(" | ")} |${isHeader ? `\n|${"---|".repeat(cells.length)}` : ""}`);
}
