import { isDeepStrictEqual } from "node:util";
import { InputError, messageOf } from "../../base/errors.ts";
import { Random } from "../../base/random.ts";
import { suggest } from "../../base/spelling.ts";
import type { Located } from "../../flow/config/document.ts";
import { type Host, prepareFrom } from "../../flow/open.ts";
import { checkNeeds } from "../../flow/run/needs.ts";
import { type Arm, type Family, familyOf } from "./arms.ts";
import type { Experiment } from "./experiment.ts";
import { neighboursOf } from "./neighbours.ts";
import { readSubject, refuseTwins, type Subject, withEnvironment } from "./subjects.ts";

const DEFAULT_SEEDS = 5;
/** Every two arms are compared, so their number has to stay modest. A search samples up to this many. */
const MOST_ARMS = 720;

/** An experiment with its arms made and its designs read. Every arm can run on every design. */
export interface Study {
  readonly description?: string;
  readonly arms: readonly Arm[];
  readonly subjects: readonly Subject[];
  readonly firstSeed: number;
  readonly seedCount: number;
  readonly baseline?: string;
  /** The files that were read, which nothing may overwrite. */
  readonly files: readonly string[];
}

export interface StudyOptions {
  /** They lie on top of every design and every flow. */
  readonly overrides: readonly Located[];
  /** A search takes its arms in a random order, and passes over those that cannot run. */
  readonly isSearch: boolean;
  readonly onWarning?: (message: string) => void;
}

export async function prepareStudy(experiment: Experiment, options: StudyOptions, host: Host): Promise<Study> {
  const { entries, designs } = experiment;
  const { overrides, isSearch, onWarning } = options;
  const designLayers = designs.map((design) => design.withValue({ design: withEnvironment(design).value }));
  const families: Family[] = [];
  for (const entry of entries) families.push(await familyOf(entry, [...designLayers.slice(0, 1), ...overrides], host));
  let arms = withOwnNames(await (isSearch ? sampleArms(families) : allArms(families)));
  const [first] = arms;
  refuseOtherDesigns(arms);

  const subjects: Subject[] = [];
  const files = [...experiment.files, ...arms.flatMap(({ setup }) => setup.configFiles)];
  for (const layer of designLayers.length > 0 ? designLayers : [undefined]) {
    const sources = { ...entries[0], overrides: [...(layer ? [layer] : []), ...overrides], onWarning };
    const setup = await prepareFrom(sources, host);
    const [subject, project] = await readSubject(
      setup,
      typeof layer?.value.design === "string" ? layer.at("design").file : undefined,
    );
    arms = arms.filter((arm) => {
      try {
        checkNeeds(arm.setup.config.flow, project.design, arm.setup.registry);
        return true;
      } catch (error) {
        if (isSearch && arm !== first) return false;
        throw new InputError(`"${arm.name}" cannot run on "${subject.name}". ${messageOf(error)}`);
      }
    });
    subjects.push(subject);
    files.push(...project.inputFiles);
  }
  refuseTwins(subjects);
  if (arms.length < 2) throw new InputError("There is only one flow, and so nothing to compare it with.");
  return {
    description: experiment.description,
    arms,
    subjects: withOwnNames(subjects),
    firstSeed: first.setup.config.seed,
    seedCount: experiment.seeds ?? DEFAULT_SEEDS,
    baseline: experiment.baseline && armNamed(experiment.baseline, arms).name,
    files,
  };
}

async function allArms(families: readonly Family[]): Promise<Arm[]> {
  const size = families.reduce((sum, family) => sum + family.size, 0);
  if (size > MOST_ARMS)
    throw new InputError(
      `That makes ${size} arms, and at most ${MOST_ARMS} can be compared. "tauten explore" can search them.`,
    );
  const arms: Arm[] = [];
  for (const family of families) for (let index = 0; index < family.size; index++) arms.push(await family.armAt(index));
  return arms;
}

/** Each entry's first arm, and then the rest in a random order. A lone flow stands for itself and its neighbours. */
async function sampleArms(families: readonly Family[]): Promise<Arm[]> {
  const arms: Arm[] = [];
  for (const family of families) arms.push(await family.armAt(0));
  const random = new Random(arms[0].setup.config.seed);
  const size = families.reduce((sum, family) => sum + family.size, 0);
  const others: Arm[] = size === 1 ? neighboursOf(arms[0]) : [];
  for (const family of families) {
    const indices = new Set([0]);
    while (indices.size < Math.min(family.size, MOST_ARMS / families.length)) indices.add(random.below(family.size));
    for (const index of [...indices].slice(1)) others.push(await family.armAt(index));
  }
  return [...arms, ...random.shuffle(others)];
}

function withOwnNames<Item extends { readonly name: string }>(items: readonly Item[]): Item[] {
  const taken = new Set<string>();
  return items.map((item) => {
    let { name } = item;
    for (let count = 2; taken.has(name); count++) name = `${item.name} (${count})`;
    taken.add(name);
    return { ...item, name };
  });
}

/** Runs are paired by design, so the first flow's design is that of all. The others may repeat it or name none. */
function refuseOtherDesigns([first, ...others]: readonly Arm[]): void {
  const wanted = new Map(Object.entries(first.setup.config.design));
  for (const { name, setup } of others) {
    const own = new Map(Object.entries(setup.config.design));
    const keys = own.size === 0 ? [] : [...wanted.keys(), ...own.keys()];
    const odd = keys.find((key) => !isDeepStrictEqual(wanted.get(key), own.get(key)));
    if (odd !== undefined)
      throw new InputError(
        `"${first.name}" and "${name}" differ in the design's ${odd}. Give both the same, with --design or that key's flag.`,
      );
  }
}

function armNamed(name: Located<string>, arms: readonly Arm[]): Arm {
  const arm = arms.find((other) => other.name === name.value);
  if (arm !== undefined) return arm;
  const names = arms.map((other) => other.name);
  throw name.error(`There is no arm "${name.value}".${suggest(name.value, names)}`);
}
