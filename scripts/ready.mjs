// Makes a fresh clone runnable: installs the dependencies if they are missing or stale, then builds.
import { execSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";

const root = new URL("..", import.meta.url);
const readJson = (path) => (existsSync(new URL(path, root)) ? JSON.parse(readFileSync(new URL(path, root))) : {});

function run(command) {
  try {
    execSync(command, { cwd: root, stdio: ["ignore", process.stderr, process.stderr] });
  } catch (error) {
    process.exit(error.status ?? 1);
  }
}

const locked = Object.entries(readJson("package-lock.json").packages ?? {}).filter(([, { optional }]) => !optional);
if (locked.some(([folder, { version }]) => folder !== "" && readJson(`${folder}/package.json`).version !== version)) {
  run("npm ci --include=dev --ignore-scripts --no-audit --no-fund --dry-run=false");
}
run("npm run --silent build");
