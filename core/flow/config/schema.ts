import type { Static, TObject, TProperties, TSchema } from "typebox";
import { Type } from "../../base/bundled/typebox.ts";
import { StoredFormat } from "../../base/stored-format.ts";

export const CONFIG_FORMAT = new StoredFormat("config", [], "version");

/** An object with only these keys, each of them optional. */
export function section<Properties extends TProperties>(properties: Properties, description?: string) {
  return Type.Partial(Type.Object(properties), { additionalProperties: false, description });
}

const EFFORTS = ["low", "medium", "high"] as const;
export type Effort = (typeof EFFORTS)[number];

export const text = (description: string) => Type.String({ minLength: 1, description });
const oneOrMore = (description: string) =>
  Type.Unsafe<string | string[]>({
    type: ["string", "array"],
    items: { type: "string", minLength: 1 },
    minLength: 1,
    description,
  });

export const designSchema = section(
  {
    liberty: oneOrMore("Liberty libraries. The first sets the units of the SDC."),
    genlib: oneOrMore("Gate libraries in SIS's format, for a mapped BLIF."),
    lef: oneOrMore("LEF files: the technology and the cells."),
    def: text("A DEF file: the placement and, without verilog, the netlist."),
    verilog: oneOrMore("Structural Verilog, flat or hierarchical."),
    blif: text("A BLIF netlist, mapped or not."),
    bench: text("A netlist in the ISCAS format."),
    top: text("The top module. By default, the only one that no other uses, or a BLIF's first model."),
    netlist: text("A netlist in a format that a plugin reads, chosen by its extension."),
    bookshelf: text("The .aux file of a Bookshelf placement problem, which needs no other key."),
    hgr: text("A hypergraph to partition, as hMETIS .hgr or SIGDA .net. It needs no other key."),
    fix: text("An hMETIS fix file: the blocks to which vertices of the hypergraph are fixed."),
    arch: text("A VPR architecture, which makes the BLIF a design for that FPGA."),
    net: text("VPR's packed netlist of the BLIF."),
    place: text("VPR's placement of the packed netlist."),
    delayTable: text("An FPGA's grid, and its wire delays by distance. By default, from the architecture."),
    sdc: oneOrMore("Timing constraints."),
    sdcVariables: Type.Record(
      Type.String(),
      Type.Unsafe<string | number | boolean>({ type: ["string", "number", "boolean"] }),
      { description: "What the constraints find in `$::env(NAME)`, by name. They never see the real environment." },
    ),
    spef: text("Extracted parasitics."),
    saif: text("Switching activities from a simulation."),
    vcd: text("A simulation's value change dump, for its switching activities."),
    wire: Type.Object(
      { ohmPerUm: Type.Number({ minimum: 0 }), ffPerUm: Type.Number({ minimum: 0 }) },
      {
        additionalProperties: false,
        description: "Signal wire's resistance and capacitance. By default, from the LEF's layers.",
      },
    ),
    wireLoad: text("The wire-load model for a design with no placement: a name in the library, default or none."),
    dontUse: oneOrMore("Patterns of cells that no edit may bring in."),
    maxDensity: Type.Number({
      exclusiveMinimum: 0,
      maximum: 1,
      description:
        "How full added and enlarged cells may make any square of ten rows. By default 0.9, or halfway from the utilisation to 1.",
    }),
    delayModel: text(
      "The delay model: nldm, linear, unit, unit-fanout, fpga or a plugin's. By default, the library decides.",
    ),
    fanoutDelay: Type.Number({
      minimum: 0,
      description: "What each fanout adds to a gate's delay under unit-fanout. By default, 0.2.",
    }),
  },
  "The design's files. Paths are relative to the file that names them.",
);

export type DesignSection = Static<typeof designSchema>;

/** Steps are checked one by one, by kind, since a union's errors would not say what is wrong. */
export function stepSchemas(step: TSchema) {
  const flow = Type.Array(step);
  const common = {
    id: text("A name by which a config that extends this one can amend the step."),
    when: text("Runs the step only if a metric passes a comparison, such as worstSlackNs < 0."),
    effort: Type.Array(Type.Enum(EFFORTS), {
      minItems: 1,
      description: "The efforts at which the step is part of the flow. By default, all.",
    }),
  };
  const options = Type.Object({}, { description: "The transform's options." });
  const oneOrMoreSteps = (description: string) => Type.Union([step, flow], { description });
  return {
    use: section({
      use: text("The name of a transform or a preset."),
      with: options,
      accept: Type.Enum(["always", "better"], {
        description: "always keeps the step even if it worsens the objective.",
      }),
      ...common,
    }),
    repeat: section({
      repeat: section({ max: Type.Integer({ minimum: 1 }) }, "Runs flow until a round improves nothing, or max times."),
      flow,
      ...common,
    }),
    bestOf: section({
      bestOf: Type.Array(oneOrMoreSteps("A branch."), {
        minItems: 1,
        description: "Runs each branch from the same design, and keeps the best.",
      }),
      ...common,
    }),
    amendment: section({
      id: text("The step to amend: its id or, if it has none, the name of its transform."),
      with: Type.Object({}, { description: "Options to set, on top of those that the step has." }),
      replace: oneOrMoreSteps("What takes the step's place."),
      remove: Type.Literal(true, { description: "Takes the step out." }),
      insertBefore: oneOrMoreSteps("What to run before the step."),
      insertAfter: oneOrMoreSteps("What to run after the step."),
    }),
  };
}

export function configSchemaWith(step: TSchema, amendment: TSchema) {
  return section({
    $schema: text("The JSON Schema, for editors."),
    $origin: Type.Object(
      { relative: text("A folder, from this file's."), absolute: text("Where that folder was.") },
      {
        additionalProperties: false,
        description: "In a config that Tauten wrote: where to look for files that its relative paths do not lead to.",
      },
    ),
    version: Type.Integer({ minimum: 1, description: "The version of this format." }),
    description: text("What the config is for."),
    extends: text("A preset or another config file, on which this one builds."),
    plugins: Type.Array(text("A package or a path."), { description: "Plugins to load. Each runs code." }),
    design: Type.Unsafe<DesignSection | string>({ ...designSchema, type: ["object", "string"] }),
    seed: Type.Integer({ description: "The same inputs and seed give the same result. By default, 1." }),
    effort: Type.Enum(EFFORTS, {
      description: "How hard presets try: low for a first look, high for tape-out. By default, medium.",
    }),
    objective: section(
      {
        minimize: Type.Array(text("A metric."), {
          minItems: 1,
          description: "Metrics, in order: a later one only breaks ties.",
        }),
        limits: Type.Record(Type.String(), Type.Unsafe<number | null>({ type: ["number", "null"], minimum: 0 }), {
          description:
            "How much a metric may grow over the input's, as a fraction: areaIncrease: 0.1. null lifts an inherited limit.",
        }),
      },
      "What makes one design better than another.",
    ),
    report: Type.Array(text("A metric."), { description: "Costly metrics to report too, such as power or heating." }),
    flow: Type.Array(step, { description: "The steps, in order. It replaces an inherited flow." }),
    amend: Type.Array(amendment, { description: "Changes to the inherited flow, in order." }),
    outputs: Type.Array(text("A format."), {
      description:
        "The formats to write. By default, the netlist as verilog, blif or bookshelf, as suits the input, with def, changes, spef, part and blocks if the design has them.",
    }),
  });
}

export const configSchema = configSchemaWith(Type.Unknown(), Type.Unknown());
export type ConfigFile = Static<typeof configSchema>;

/** A section, with the `default` of each key that it leaves out. A new key of `design` or `objective` gets its own so. */
export function withDefaults<Section extends object>(
  { properties }: { properties: TProperties },
  given: Section,
): Section {
  const defaults = Object.entries(properties as Record<string, { default?: unknown }>).flatMap(([key, schema]) =>
    schema.default === undefined ? [] : [[key, structuredClone(schema.default)]],
  );
  return { ...Object.fromEntries(defaults), ...given };
}

/** A transform's options, with no others allowed. */
export function optionsSchemaOf({ options }: { readonly options?: TObject }): TObject {
  return { type: "object", properties: {}, ...options, additionalProperties: false } as TObject;
}
