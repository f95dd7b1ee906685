#!/usr/bin/env node
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { main } from "../core/cli/main.ts";
import { root, version } from "./package.ts";

// A reader that has seen enough, as `head` does, closes the pipe. That is no error.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});

process.exitCode = await main(process.argv.slice(2), {
  version,
  root,
  host: async () => (await import("./host.ts")).host,
  build: async () => ({
    hash: (await import("../core/experiment/checkpoints/code-version.ts")).hashOfBuild(join(root, "dist")),
    threadFile: join(root, "dist", "entry", "thread.js"),
  }),
  catalog: () => JSON.parse(readFileSync(join(root, "dist", "catalog.json"), "utf8")),
});
