import { Command, CommanderError, InvalidArgumentError, Option } from "commander";
import { messageOf } from "../base/errors.ts";
import { type Environment, EXIT_BAD_INPUT, EXIT_DONE, EXIT_FAILED, note } from "./environment.ts";

function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

function integer(least: number): (text: string) => number {
  return (text) => {
    if (!/^-?\d{1,15}$/.test(text) || Number(text) < least)
      throw new InvalidArgumentError(`It must be a whole number${least > -Infinity ? `, ${least} or more` : ""}.`);
    return Number(text);
  };
}

function positive(text: string): number {
  if (!(Number(text) > 0 && Number(text) < Infinity)) throw new InvalidArgumentError("It must be a number above zero.");
  return Number(text);
}

/** Every key of a config's `design` section is also a flag. */
function withDesignOptions(command: Command, takesMany = false): Command {
  // A key of two words can be typed as the config spells it, too.
  for (const flags of ["--wireLoad <name>", "--dontUse <patterns...>", "--delayModel <name>", "--fanoutDelay <delay>"])
    command.addOption(new Option(flags).hideHelp());
  command.addOption(new Option("--maxDensity <share>").argParser(positive).hideHelp());
  return command
    .option(
      takesMany ? "--design <files...>" : "--design <file>",
      "a JSON or YAML file that lists the design's files, or a BLIF, bench or hypergraph file",
    )
    .option("--liberty <files...>", "Liberty libraries")
    .option("--genlib <files...>", "gate libraries for a mapped BLIF")
    .option("--lef <files...>", "LEF files")
    .option("--def <file>", "a DEF file")
    .option("--verilog <files...>", "structural Verilog")
    .option("--blif <file>", "a BLIF netlist")
    .option("--bench <file>", "a netlist in the ISCAS format")
    .option("--top <module>", "the top module")
    .option("--netlist <file>", "a netlist in a format that a plugin reads")
    .option("--bookshelf <file>", "the .aux file of a Bookshelf placement problem")
    .option("--hgr <file>", "a hypergraph, as hMETIS .hgr or SIGDA .net")
    .option("--fix <file>", "an hMETIS file of fixed vertices")
    .option("--arch <file>", "a VPR architecture, for an FPGA")
    .option("--net <file>", "VPR's packed netlist")
    .option("--place <file>", "VPR's placement")
    .option("--delay-table <file>", "an FPGA's grid, and its wire delays by distance")
    .option("--sdc <files...>", "timing constraints")
    .option("--sdc-variable <NAME=VALUE>", "what the constraints find in $::env(NAME); may be repeated", collect)
    .option("--spef <file>", "extracted parasitics")
    .option("--saif <file>", "switching activities from a simulation")
    .option("--vcd <file>", "a simulation's value change dump, for its switching activities")
    .option("--wire <ohmPerUm,ffPerUm>", "signal wire's resistance and capacitance")
    .option("--wire-load <name>", "the wire-load model without a placement: a name, default or none")
    .option("--dont-use <patterns...>", "cells that no edit may bring in")
    .option("--max-density <share>", "how full added and enlarged cells may make any region", positive)
    .option("--delay-model <name>", "the delay model: nldm, linear, unit, unit-fanout or fpga")
    .option("--fanout-delay <delay>", "what each fanout adds to a gate's delay under unit-fanout")
    .option("--config <file>", "the config; by default tauten.config.yaml or .json, if there is one")
    .option("--set <key=value>", "overrides a config key, or a step's option as in sizing.sweeps=10", collect);
}

const QUEUE = "--queue <address>";

function threadsOption(): Option {
  return new Option("--threads <count>", "how many runs to make at once; by default, one for each core").argParser(
    integer(1),
  );
}

function withExperimentOptions(command: Command): Command {
  return withDesignOptions(command, true)
    .option("--out <folder>", "where to write the results", "out")
    .option("--seeds <count>", "how many seeds each flow gets on each design; by default 5", integer(1))
    .option("--seed <number>", "the first seed", integer(-Infinity))
    .option("--checkpoints <folder>", "where to keep finished work; by default, checkpoints/ in --out")
    .addOption(threadsOption().conflicts("queue"))
    .option(QUEUE, "hand the runs to workers through Redis, as in redis://HOST:PORT");
}

/** Runs the command line and gives the exit code. Each command's code is loaded only when it is chosen. */
export async function main(args: readonly string[], environment: Environment): Promise<number> {
  let exitCode = EXIT_DONE;
  const program = new Command("tauten")
    .description("Closes timing on chip designs.")
    .version(environment.version)
    .helpCommand(false)
    .configureOutput({ outputError: (text) => note(text.trimEnd()) })
    .exitOverride();

  withDesignOptions(program.command("run").description("run a flow on a design, and write the result"))
    .argument("[flow]", "a preset, a transform or a config file; by default the config's flow, or closure")
    .option("--out <folder>", "where to write the results", "out")
    .option("--seed <number>", "the seed for every random choice", integer(-Infinity))
    .addOption(
      new Option("--effort <level>", "how hard the preset tries; by default medium").choices(["low", "medium", "high"]),
    )
    .option("--time-limit <seconds>", "stop optimising after so long, and write the best design so far", positive)
    .option("--checkpoints <folder>", "save a checkpoint after each step, and skip the steps already saved")
    .option("--from <step>", "restart at a step, given by name or number, from the checkpoint before it")
    .option("--verify", "prove the result equivalent to the input")
    .option("--dry-run", "print the resolved config and check it against the design")
    .action(async (flow, flags) => {
      exitCode = await (await import("./run.ts")).run(flow, flags, environment);
    });
  withDesignOptions(program.command("sta").description("report a design's timing, area and power"))
    .option("--paths <count>", "how many of the worst paths to show", integer(0), 1)
    .option("--from <names>", "show only paths from these clocks, ports, registers or clock pins", collect)
    .option(
      "--through <names>",
      "show only paths through one of these pins, nets or cells; repeat it for a sequence",
      collect,
    )
    .option("--to <names>", "show only paths to these clocks, ports, registers or data pins", collect)
    .option("--hold", "show hold paths instead of setup paths")
    .option("--json", "print JSON")
    .option("--write-spef <file>", "write the wires that were timed")
    .action(async (flags) => (await import("./sta.ts")).sta(flags, environment));
  withDesignOptions(program.command("verify").description("prove two netlists equivalent, or show where they differ"))
    .argument("<before>", "a Verilog, DEF, BLIF or bench file; the design gives its libraries")
    .argument("<after>", "another such file")
    .option("--retiming <file>", "the record of its retimings; by default the design.retiming.json beside it")
    .option("--max-conflicts <count>", "how long the SAT solver may try on one output; by default 300000", integer(1))
    .option("--json", "print JSON")
    .action(async (before, after, flags) => {
      exitCode = await (await import("./verify.ts")).verify([before, after], flags, environment);
    });
  withExperimentOptions(program.command("compare").description("find out which of some flows is better"))
    .argument("<flows...>", "presets, transforms or config files; or one experiment file")
    .option("--dry-run", "list the arms and check them against the designs")
    .action(async (flows, flags) => {
      exitCode = await (await import("./experiment.ts")).runCompare(flows, flags, environment);
    });
  withExperimentOptions(program.command("explore").description("search orderings and options for the best flow"))
    .argument("[flows...]", "an experiment file, some flows, or one flow to search around")
    .option(
      "--runs <count>",
      "the most runs to make; by default 100 for each design, unless --time is given",
      integer(1),
    )
    .option("--time <seconds>", "about how long to take", integer(1))
    .action(async (flows, flags) => {
      exitCode = await (await import("./experiment.ts")).runExplore(flows, flags, environment);
    });
  program
    .command("worker")
    .description("make the runs that compare and explore put in a queue")
    .requiredOption(QUEUE, "the Redis server, as in redis://HOST:PORT")
    .option("--plugins <names...>", "the only plugins that runs may use: packages or paths")
    .addOption(threadsOption())
    .action(async (flags) => (await import("./worker.ts")).worker(flags, environment));
  program
    .command("list")
    .description("list the transforms and presets")
    .option("--json", "print JSON")
    .option("--config <file>", "the config whose plugins to include")
    .action(async (flags) => (await import("./list.ts")).list(flags, environment));
  program
    .command("help")
    .description("show a transform's options, or a command's")
    .argument("[name]", "a transform, a preset or a command")
    .option("--config <file>", "the config whose plugins to include")
    .action(async (name, flags) => {
      const command = name === undefined ? program : program.commands.find((other) => other.name() === name);
      if (command !== undefined) command.outputHelp();
      else await (await import("./list.ts")).help(name, flags, environment);
    });
  program
    .command("init")
    .description("write a starting config, with a demo design to try it on")
    .action(async () => (await import("./scaffold.ts")).init(environment));
  program
    .command("new")
    .description("start something new")
    .command("plugin")
    .description("write a plugin package, with a transform, its test and its README")
    .argument("<name>", "the transform's name, such as my-transform")
    .action(async (name) => (await import("./scaffold.ts")).newPlugin(name, environment));

  try {
    await program.parseAsync(args, { from: "user" });
    return exitCode;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT_DONE : EXIT_BAD_INPUT;
    note(`error: ${messageOf(error)}`);
    // By name, since a plugin's own copy of this package has a class of its own.
    if (error instanceof Error && error.name === "InputError") return EXIT_BAD_INPUT;
    if (process.env.TAUTEN_DEBUG) console.error(error);
    else note("Set TAUTEN_DEBUG=1 to see where this happened.");
    return EXIT_FAILED;
  }
}
