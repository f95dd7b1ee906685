// A netlist as plain data: `inputs` and `outputs`, which are named as their nets, and `instances`. An instance is
// `{ scope, name, cell, pins }`, where `scope` is the path of its module's instance and `pins` gives each pin's net.

export const isOutputPin = (pin) => /^[YQ]/.test(pin);
export const isRegister = ({ cell }) => /^(DFF|LATCH|RAM)/.test(cell);
export const pathOf = ({ scope, name }) => (scope === "" ? name : `${scope}/${name}`);
export const pinPath = (instance, pin) => `${pathOf(instance)}/${pin}`;
export const inputPinsOf = ({ pins }) => Object.keys(pins).filter((pin) => !isOutputPin(pin));
export const outputPinsOf = ({ pins }) => Object.keys(pins).filter(isOutputPin);

const isWithin = (scope, outer) => outer === "" || scope === outer || scope.startsWith(`${outer}/`);
const parentOf = (scope) => scope.split("/").slice(0, -1).join("/");

/** The instances that drive a net, each with its pin. */
export function driversOf({ instances }, net) {
  return instances.flatMap((instance) =>
    outputPinsOf(instance).flatMap((pin) => (instance.pins[pin] === net ? { instance, pin } : [])),
  );
}

/** The paths of the modules' instances that hold any cell. */
export function scopesOf({ instances }) {
  return [...new Set(instances.flatMap(({ scope }) => [parentOf(scope), scope]))].filter(Boolean).sort();
}

/** The nets that cross a module's boundary, each through a port of the net's own name. */
export function boundaryOf(netlist, scope) {
  if (scope === "") return netlist;
  const netsOf = (isInside) =>
    netlist.instances.flatMap((one) => (isWithin(one.scope, scope) === isInside ? Object.values(one.pins) : []));
  const outside = new Set([...netlist.inputs, ...netlist.outputs, ...netsOf(false)]);
  const crossing = [...new Set(netsOf(true))].filter((net) => outside.has(net));
  const leaves = (net) => driversOf(netlist, net).some(({ instance }) => isWithin(instance.scope, scope));
  return { inputs: crossing.filter((net) => !leaves(net)), outputs: crossing.filter(leaves) };
}

export function verilogOf(netlist) {
  const scopes = scopesOf(netlist);
  const moduleName = (scope) => (scope === "" ? "top" : `block_${scope.replaceAll("/", "_")}`);
  const portsOf = (scope) => [boundaryOf(netlist, scope)].flatMap(({ inputs, outputs }) => [...inputs, ...outputs]);
  const moduleOf = (scope) => {
    const { inputs, outputs } = boundaryOf(netlist, scope);
    const children = scopes
      .filter((inner) => parentOf(inner) === scope)
      .map((inner) => ({
        name: inner.split("/").at(-1),
        cell: moduleName(inner),
        pins: Object.fromEntries(portsOf(inner).map((net) => [net, net])),
      }));
    const members = [...netlist.instances.filter((instance) => instance.scope === scope), ...children];
    const ports = [...inputs, ...outputs];
    const wires = [...new Set(members.flatMap(({ pins }) => Object.values(pins)))].filter(
      (net) => !ports.includes(net),
    );
    return [
      `module ${moduleName(scope)} (${ports.join(", ")});`,
      ...Object.entries({ input: inputs, output: outputs, wire: wires }).flatMap(([kind, nets]) =>
        nets.length === 0 ? [] : `  ${kind} ${nets.join(", ")};`,
      ),
      ...members.map(({ name, cell, pins }) => `  ${cell} ${name} (${connectionsOf(pins)});`),
      "endmodule\n",
    ].join("\n");
  };
  return [...scopes.toReversed(), ""].map(moduleOf).join("\n");
}

/** The bits of a bus come highest first. */
function connectionsOf(pins) {
  const ports = new Set(Object.keys(pins).map((pin) => pin.split("[")[0]));
  return [...ports]
    .map((port) => `.${port}(${pins[port] ?? `{${pins[`${port}[1]`]}, ${pins[`${port}[0]`]}}`})`)
    .join(", ");
}
