/** What a plugin can declare. All of it is plain data and functions, so it works across copies of this package. */
import type { Static, TObject } from "typebox";
import type { Warn } from "../../base/errors.ts";
import type { Services, Token } from "../../base/services.ts";
import type { Library } from "../../design/library/library.ts";
import type { Design } from "../../design/token.ts";
import type { Input } from "../../formats/input.ts";
import type { Move, MoveDeclaration } from "../../optimize/move.ts";
import type { PriceTermDeclaration } from "../../optimize/price/terms.ts";
import type { Stats, StepContext } from "../../optimize/step-context.ts";
import type { DelayModel } from "../../timing/delay/delay-model.ts";
import type { Metrics } from "../run/run-report.ts";
import type { Hooks } from "./hooks.ts";

/** The version of the plugin API that this package provides. It grows only if a plugin must be written differently. */
export const API_VERSION = 1;

/** What a transform can need of a design, or give it. Plugins may add names of their own. */
export type Capability =
  | "outlines"
  | "floorplan"
  | "placement"
  | "clock"
  | "library"
  | "sizes"
  | "repeaters"
  | "registers"
  | "unmapped"
  | "partition"
  | "retiming"
  | "fpga"
  | "packing"
  | (string & {});

export interface TransformContext extends StepContext {
  /** The metrics of the design as the flow found it. */
  readonly input: Metrics;
  /** The move that a plugin has registered under `name`, to call or to hand to `descend`. */
  move(name: string): Move;
}

/** A class whose constructor takes services: list their tokens in `inject`, or mark its parameters with `@inject`. */
export interface Injectable<Instance> {
  new (...services: never[]): Instance;
  readonly inject?: readonly Token<unknown>[];
}

export interface Runnable<Options> {
  run(context: TransformContext, options: Options): Stats | Promise<Stats>;
}

export interface TransformDeclaration<Schema extends TObject = TObject> {
  /** Lower case, with hyphens. */
  readonly name: string;
  readonly summary: string;
  readonly needs?: readonly Capability[];
  readonly provides?: readonly Capability[];
  /** One schema gives the options' type, validation, defaults, help and docs. Give each a default or make it optional. */
  readonly options?: Schema;
  /** Metrics that this transform exists to reduce. For its steps they rank above the flow's objective. */
  readonly improves?: readonly string[];
  /** `always` keeps its steps whatever they do to the objective, as a first placement needs. */
  readonly accept?: "always";
  /** The delay model that it is made for. A network without a library gets it, unless the config names another. */
  readonly delayModel?: string;
}

export type Transform<Schema extends TObject = TObject> = TransformDeclaration<Schema> &
  (Runnable<Static<Schema>> | { readonly useClass: Injectable<Runnable<Static<Schema>>> });

export type Provider<Service = unknown> = { readonly token: Token<Service> } & (
  | {
      /** `replaced` gives the service that this one takes the place of, so that it can be wrapped. */
      create(services: Services, replaced: () => Service): Service;
    }
  | { readonly useClass: Injectable<Service> }
);

export interface Metric {
  /** What objectives, limits and conditions call it. */
  readonly name: string;
  /** What reports call it: the name with its unit. */
  readonly key?: string;
  readonly summary: string;
  /** NaN if it does not apply to the design. */
  measure(services: Services): number;
  /** A costly metric is measured only in flows whose objective or conditions name it. */
  readonly isCostly?: boolean;
  /** Turns a value into what is minimised, if that is not the value itself. */
  cost?(value: number, services: Services): number;
}

export interface DelayModelDeclaration {
  readonly name: string;
  /** Gives the methods that differ from those of `standard`, the library's own table model. */
  create(design: Design, standard: DelayModel): Partial<DelayModel>;
}

export interface Format {
  readonly name: string;
  /** With its dot. It picks the reader for a `netlist`, and names the output `design<extension>`. */
  readonly extension: string;
  /** The output's name in place of `design`. */
  readonly stem?: string;
  /** Formats that are written whenever this one is, since it is made of several files. */
  readonly companions?: readonly string[];
  read?(input: Input, library: Library, warn: Warn): Design;
  write?(services: Services): Uint8Array | string;
}

export interface Preset {
  readonly name: string;
  readonly summary: string;
  /** What a config file would hold, or the path of one. */
  readonly config: object | string;
}

export interface Plugin {
  readonly name: string;
  readonly apiVersion: number;
  readonly transforms?: readonly Transform[];
  /** A later plugin's service replaces an earlier one's with the same token. */
  readonly services?: readonly Provider[];
  readonly moves?: readonly MoveDeclaration[];
  /** Each is part of the price in every run that loads the plugin. */
  readonly priceTerms?: readonly PriceTermDeclaration[];
  readonly metrics?: readonly Metric[];
  readonly delayModels?: readonly DelayModelDeclaration[];
  readonly formats?: readonly Format[];
  readonly presets?: readonly Preset[];
  /** Called once for each run, to tap its hooks. */
  hooks?(hooks: Hooks): void;
}

/** Stamps a plugin with the API version that it is written against. */
export function definePlugin(plugin: Omit<Plugin, "apiVersion"> & { readonly apiVersion?: number }): Plugin {
  return { apiVersion: API_VERSION, ...plugin };
}

/** Types `run`'s options from the schema. */
export function defineTransform<Schema extends TObject>(transform: Transform<Schema>): Transform {
  return transform as unknown as Transform;
}

/** Checks a service against its token's type. */
export function defineService<Service>(provider: Provider<Service>): Provider {
  return provider as Provider;
}
