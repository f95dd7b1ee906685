import { join } from "node:path";
import type { Host, OpenOptions } from "../flow/open.ts";
import { openWith, prepare } from "../flow/open.ts";
import type { Project } from "../flow/project.ts";
import { readStored } from "../formats/input.ts";
import type { DesignBuilder } from "./design-builder.ts";

/** What the test kit needs from the package around it. */
export interface Kit {
  readonly host: Host;
  /** Where the demo library is. */
  readonly demoFolder: string;
}

/** Opens a built design as a project, through the real readers and without touching the disk. */
export async function openBuilt(
  kit: Kit,
  builder: DesignBuilder,
  options: Omit<OpenOptions, "design">,
  extraSdc = "",
): Promise<Project> {
  const setup = await prepare(options, kit.host);
  const texts = new Map([
    ["test.def", builder.toDef()],
    ["test.sdc", builder.toSdc() + extraSdc],
  ]);
  const library = { liberty: [join(kit.demoFolder, "cells.lib")], lef: [join(kit.demoFolder, "cells.lef")] };
  const design = { ...setup.config.design, ...library, def: "test.def", sdc: ["test.sdc"] };
  const fetch = (path: string): Buffer => (texts.has(path) ? Buffer.from(texts.get(path) ?? "") : readStored(path));
  const config = { ...setup.config, design, outputs: [...new Set(["def", ...setup.config.outputs])] };
  return openWith({ ...setup, config }, fetch);
}
