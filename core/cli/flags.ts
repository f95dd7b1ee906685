import { InputError } from "../base/errors.ts";
import { type DesignSection, designSchema } from "../flow/config/schema.ts";
import { findConfigFile } from "../flow/config/search.ts";
import type { OpenOptions } from "../flow/open.ts";
import { note } from "./environment.ts";

export const ORIGIN = "command line";

export interface DesignFlags extends Omit<DesignSection, "wire" | "fanoutDelay" | "sdcVariables"> {
  readonly design?: string;
  readonly wire?: string;
  readonly fanoutDelay?: string;
  readonly sdcVariable?: string[];
  readonly config?: string;
  readonly set?: string[];
}

function parseWire(text: string): DesignSection["wire"] {
  const [ohmPerUm, ffPerUm, extra] = text.split(",").map((part) => (part.trim() === "" ? Number.NaN : Number(part)));
  if (!(ohmPerUm >= 0 && ffPerUm >= 0) || extra !== undefined) {
    throw new InputError(`--wire takes ohms and femtofarads per micron, such as 3.6,0.075, not "${text}".`, {
      file: ORIGIN,
    });
  }
  return { ohmPerUm, ffPerUm };
}

function parseFanoutDelay(text: string): number {
  if (text.trim() !== "" && Number.isFinite(Number(text))) return Number(text);
  throw new InputError(`--fanout-delay takes a number, such as 0.2, not "${text}".`, { file: ORIGIN });
}

function parseVariable(assignment: string): [string, string] {
  const match = /^([^=]+)=(.*)$/s.exec(assignment);
  if (match !== null) return [match[1], match[2]];
  throw new InputError(`--sdc-variable takes NAME=VALUE, such as CLOCK_PERIOD=10, not "${assignment}".`, {
    file: ORIGIN,
  });
}

export function openOptionsOf(flags: DesignFlags): OpenOptions {
  const given = Object.entries({
    ...flags,
    sdcVariables: flags.sdcVariable && Object.fromEntries(flags.sdcVariable.map(parseVariable)),
    wire: flags.wire === undefined ? undefined : parseWire(flags.wire),
    fanoutDelay: flags.fanoutDelay === undefined ? undefined : parseFanoutDelay(flags.fanoutDelay),
  });
  const section = Object.fromEntries(
    given.filter(([key, value]) => value !== undefined && key in designSchema.properties),
  );
  return {
    config: flags.config ?? findConfigFile(process.cwd()),
    design: flags.design === undefined ? [section] : [flags.design, section],
    set: flags.set,
    onWarning: (message) => note(`warning: ${message}`),
  };
}
