import { join } from "node:path";
import type { Host, OpenOptions } from "../flow/open.ts";
import { openWith, prepare } from "../flow/open.ts";
import type { Project } from "../flow/project.ts";
import type { DesignFiles } from "../formats/design-files.ts";
import { readStored } from "../formats/input.ts";
import type { DesignBuilder } from "./design-builder.ts";
import type { Network } from "./random-network.ts";

/** What the test kit needs from the package around it. */
export interface Kit {
  readonly host: Host;
  /** Where the demo library is. */
  readonly demoFolder: string;
}

export type TestDesign = DesignBuilder | Network;

/** Opens a built design as a project, through the real readers and without touching the disk. */
export async function openBuilt(
  kit: Kit,
  builder: TestDesign,
  options: Omit<OpenOptions, "design">,
  extraSdc = "",
): Promise<Project> {
  const setup = await prepare(options, kit.host);
  const isNetwork = "blif" in builder;
  const { files, texts } = isNetwork ? networkFiles(builder, extraSdc) : placedFiles(kit, builder, extraSdc);
  const fetch = (path: string): Buffer => (path in texts ? Buffer.from(texts[path]) : readStored(path));
  const networkOutputs = files.arch === undefined ? ["blif"] : ["blif", "net", "place", "arch"];
  const outputs = isNetwork ? networkOutputs : [...new Set(["def", ...setup.config.outputs])];
  const design = isNetwork ? { ...files, ...setup.config.design } : { ...setup.config.design, ...files };
  return openWith({ ...setup, config: { ...setup.config, design, outputs } }, fetch);
}

interface Files {
  readonly files: DesignFiles;
  /** The contents of those that are not on the disk. */
  readonly texts: Readonly<Record<string, string>>;
}

function placedFiles({ demoFolder }: Kit, builder: DesignBuilder, extraSdc: string): Files {
  const library = { liberty: [join(demoFolder, "cells.lib")], lef: [join(demoFolder, "cells.lef")] };
  return {
    files: { ...library, def: "test.def", sdc: ["test.sdc"] },
    texts: { "test.def": builder.toDef(), "test.sdc": builder.toSdc() + extraSdc },
  };
}

function networkFiles({ genlib, ...network }: Network, sdc: string): Files {
  const { delayModel = network.arch === undefined ? "unit-fanout" : "fpga" } = network;
  const library = genlib === undefined ? { delayModel } : { genlib: ["test.genlib"] };
  const given = (["blif", "arch", "net", "place"] as const).filter((key) => network[key] !== undefined);
  const paths = Object.fromEntries(given.map((key) => [key, `test.${key}`]));
  const texts = Object.fromEntries(given.map((key) => [paths[key], network[key]]));
  return {
    files: { ...library, ...paths, sdc: ["test.sdc"] },
    texts: { ...texts, "test.genlib": genlib ?? "", "test.sdc": sdc },
  };
}
