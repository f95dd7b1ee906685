import { basename, dirname, resolve } from "node:path";
import { InputError } from "../../base/errors.ts";
import { hashOf } from "../../base/hash.ts";
import { Loaded } from "../../flow/built-in/core-plugin.ts";
import type { Located } from "../../flow/config/document.ts";
import { openWith } from "../../flow/open.ts";
import type { Project, Setup } from "../../flow/project.ts";
import type { DesignFiles } from "../../formats/design-files.ts";
import { readStored } from "../../formats/input.ts";
import { keyOfDesign } from "../checkpoints/keys.ts";

/** One design of an experiment. Its files are held as they were read, so an edit to one cannot reach later runs. */
export interface Subject {
  readonly name: string;
  readonly key: string;
  readonly design: DesignFiles;
  /** The hash of each file, by its path. */
  readonly inputs: Readonly<Record<string, string>>;
  /** The bytes of each file, by its hash. */
  readonly blobs: ReadonlyMap<string, Uint8Array>;
}

/** Only reading a design shows which files it takes, since they can name others. It also finds faults before any work. */
export async function readSubject(setup: Setup, file: string | undefined): Promise<[Subject, Project]> {
  const blobs = new Map<string, Uint8Array>();
  const project = await openWith(setup, (path, namedAt) => {
    const bytes = readStored(path, namedAt);
    blobs.set(hashOf(bytes), bytes);
    return bytes;
  });
  const { design } = setup.config;
  const { inputHashes } = project.get(Loaded);
  const name = file === undefined ? project.design.name : nameOfFile(file);
  return [
    { name, key: keyOfDesign(design, inputHashes), design, inputs: Object.fromEntries(inputHashes), blobs },
    project,
  ];
}

/** A file with a name that any design's could have is known by its folder's. */
function nameOfFile(file: string): string {
  const stem = basename(file).replace(/\.\w+(\.gz)?$/, "");
  return ["case", "design"].includes(stem) ? basename(dirname(file)) : stem;
}

/** The design with the value of any environment variable that its path starts with. */
export function withEnvironment(design: Located): Located {
  const match = typeof design.value === "string" ? /^\$(\w+)[\\/](.*)$/.exec(design.value) : null;
  if (match === null) return design;
  const folder = process.env[match[1]];
  if (!folder) throw design.error(`The variable ${match[1]} is not set. Set it, or name the designs with --design.`);
  return design.withValue(resolve(folder, match[2]));
}

/** A design that counted twice would narrow every interval, and prove nothing more. */
export function refuseTwins(subjects: readonly Subject[]): void {
  for (const subject of subjects) {
    const first = subjects.find(({ key }) => key === subject.key) as Subject;
    if (first !== subject)
      throw new InputError(`The designs "${first.name}" and "${subject.name}" are the same. List it once.`);
  }
}
