// Writes down a release's API. Usage: node test/compat/record.mjs BUILT-CHECKOUT test/compat/VERSION/record
import { mkdirSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { apiRecord } from "../../scripts/generate/api-record.mjs";
import { vocabularyOf } from "./vocabulary.mjs";

const [release, target] = process.argv.slice(2).map((path) => resolve(path));
const entries = Object.entries(await vocabularyOf(release));
const lines = entries.map((entry) => entry.map((part) => JSON.stringify(part)).join(": "));
mkdirSync(target, { recursive: true });
writeFileSync(join(target, "api.txt"), apiRecord(release));
writeFileSync(join(target, "vocabulary.json"), `{\n${lines.join(",\n")}\n}\n`);
