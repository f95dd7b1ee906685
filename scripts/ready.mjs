// Makes a fresh clone runnable: installs the dependencies if they are missing or stale, then compiles.
import { execSync } from "node:child_process";
import { statSync } from "node:fs";

const root = new URL("..", import.meta.url);
const modifiedMs = (path) => statSync(new URL(path, root), { throwIfNoEntry: false })?.mtimeMs ?? 0;

function run(command) {
  try {
    execSync(command, { cwd: root, stdio: ["ignore", process.stderr, process.stderr] });
  } catch (error) {
    process.exit(error.status ?? 1);
  }
}

if (modifiedMs("node_modules/.package-lock.json") < modifiedMs("package-lock.json")) {
  run("npm ci --include=dev --ignore-scripts --no-audit --no-fund");
}
run("npm run --silent build");
