// Compares every endpoint's setup and hold slack with OpenSTA's, and shrinks a design on which they differ.
import { isSetAside } from "./avoided.mjs";
import { textsOf } from "./design.mjs";
import { inputPinsOf, isRegister, outputPinsOf } from "./netlist.mjs";

/** OpenSTA computes in single precision. */
const TOLERANCE_NS = 1e-4;

/** Each is `{ bound, endpoint, oursNs, theirsNs }`, with undefined for a slack that one side lacks. */
export function differencesOf(ours, theirs) {
  return [0, 1].flatMap((bound) =>
    Object.keys({ ...ours[bound], ...theirs[bound] })
      .map((endpoint) => ({ bound, endpoint, oursNs: ours[bound][endpoint], theirsNs: theirs[bound][endpoint] }))
      .filter(({ oursNs, theirsNs }) => !(Math.abs(oursNs - theirsNs) <= TOLERANCE_NS)),
  );
}

export function formatDifference({ bound, endpoint, oursNs, theirsNs }) {
  const [ours, theirs] = [oursNs, theirsNs].map((slackNs) => slackNs?.toFixed(4) ?? "none");
  return `${bound === 0 ? "setup" : "hold"} at ${endpoint}: ours ${ours}, OpenSTA's ${theirs}`;
}

export class Comparer {
  /** `load` turns a design's texts into `{ timer, warnings }`. */
  constructor(load, openSta) {
    this.load = load;
    this.openSta = openSta;
  }

  /**
   * The `verdict` is "agrees", "differs", "refused" or "crashed" (both by us), or "no reference". Whatever is not
   * agreement is confirmed in a new OpenSTA process.
   */
  async compare(design) {
    const texts = textsOf(design);
    const ours = this.time(texts);
    if (ours.verdict !== undefined) return ours;
    const result = await this.judge(ours, design);
    if (result.verdict === "agrees") return result;
    this.openSta.restart();
    return this.judge(ours, design);
  }

  /** A smaller design with the same verdict, at the same endpoint or with the same message, and no more warnings. */
  async shrink(design, result) {
    const [first] = result.differences;
    const withoutPlace = (message) => message?.replace(/^\S+:\d+:/, "");
    const known = new Set(result.warnings.map(withoutPlace));
    const stillFails = async (candidate) => {
      const texts = textsOf(candidate);
      const ours = this.time(texts);
      if (first === undefined) return withoutPlace(ours.message) === withoutPlace(result.message);
      if (ours.verdict !== undefined || !ours.warnings.every((warning) => known.has(withoutPlace(warning))))
        return false;
      const { differences } = await this.judge(ours, candidate);
      return differences.some((difference) => kindOf(difference) === kindOf(first));
    };
    let smallest = design;
    for (let before; before !== smallest; ) {
      before = smallest;
      for (const reduce of reductionsOf(before)) {
        const candidate = reduce(smallest);
        if (candidate !== undefined && (await stillFails(candidate))) smallest = candidate;
      }
    }
    return smallest;
  }

  time(texts) {
    try {
      const { timer, warnings } = this.load(texts);
      const slacksOf = (bound) =>
        timer.endpoints
          .map((pin) => [timer.design.pinName(pin), timer.endpointSlackNs(pin, bound)])
          .filter(([, slackNs]) => slackNs !== Infinity);
      const endpoints = new Set(timer.endpoints.map((pin) => timer.design.pinName(pin)));
      return { slacks: [0, 1].map((bound) => Object.fromEntries(slacksOf(bound))), warnings, endpoints };
    } catch (error) {
      const verdict = error.name === "InputError" ? "refused" : "crashed";
      return { verdict, message: error.message, differences: [], warnings: [], slackCount: 0 };
    }
  }

  async judge({ slacks, warnings, endpoints }, design) {
    const theirs = await this.openSta.time(textsOf(design));
    if (theirs.error !== undefined)
      return { verdict: "no reference", message: theirs.error, differences: [], warnings, slackCount: 0 };
    const differences = differencesOf(slacks, theirs.slacks).filter(
      ({ bound, endpoint }) => !isSetAside(design, bound, endpoint, endpoints.has(endpoint)),
    );
    const slackCount = theirs.slacks.flatMap(Object.keys).length;
    return { verdict: differences.length === 0 ? "agrees" : "differs", differences, warnings, slackCount };
  }
}

/** What shrinking must keep: the check, the endpoint without the modules around it, and which sides have a slack. */
function kindOf({ bound, endpoint, oursNs, theirsNs }) {
  return [bound, endpoint.split("/").slice(-2), oursNs === undefined, theirsNs === undefined].join();
}

/** Functions that each give a slightly smaller design, or undefined where they no longer apply. */
function reductionsOf({ sdc, instances }) {
  return [
    ...sdc.map((_, index) => withoutLine(index)).reverse(),
    flattened,
    ...instances.flatMap(({ name }) => [0, 1, 2].map((input) => withoutInstance(name, input))).reverse(),
  ];
}

function withoutLine(index) {
  return (design) => ({ ...design, sdc: design.sdc.toSpliced(index, 1) });
}

function flattened(design) {
  if (design.instances.every(({ scope }) => scope === "")) return undefined;
  const sdc = design.sdc.map((line) => line.replace(/\bu\d\/(v\/)?/g, ""));
  return { ...design, sdc, instances: design.instances.map((instance) => ({ ...instance, scope: "" })) };
}

/** What the instance drove is then driven by one of its inputs, or for a register by a port. */
function withoutInstance(name, input) {
  return (design) => {
    const gone = design.instances.find((instance) => instance.name === name);
    if (gone === undefined) return undefined;
    const nets = outputPinsOf(gone).map((pin) => gone.pins[pin]);
    const sources = isRegister(gone) ? [] : inputPinsOf(gone).map((pin) => gone.pins[pin]);
    const source = (sources.length > 0 ? sources : design.inputs.slice(0, 1))[input];
    if (source === undefined) return undefined;
    const others = design.instances.filter((instance) => instance !== gone);
    const isDriven = (net) => others.some((other) => outputPinsOf(other).some((pin) => other.pins[pin] === net));
    const lost = nets.filter((net) => !isDriven(net));
    const rewired = ({ pins }) => Object.entries(pins).map(([pin, net]) => [pin, lost.includes(net) ? source : net]);
    return {
      ...design,
      outputs: design.outputs.filter((net) => !lost.includes(net)),
      instances: others.map((instance) => ({ ...instance, pins: Object.fromEntries(rewired(instance)) })),
    };
  };
}
