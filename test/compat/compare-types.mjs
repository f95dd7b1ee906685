// Finds what code that was written against one record of the API would miss in another. It goes by the shapes that the
// entry points reach, so a type may move, take another name, or turn from a class into an interface.
import { fileURLToPath } from "node:url";
import ts from "typescript";

const { TypeFlags, SymbolFlags, SignatureKind } = ts;
const OPTIONS = { module: ts.ModuleKind.NodeNext, target: ts.ScriptTarget.ES2023, strict: true, types: ["node"] };
/** The records are taken to lie here, from where the packages that they import can be found. */
const FILES = ["released.d.ts", "present.d.ts"].map((name) => fileURLToPath(new URL(name, import.meta.url)));
const parsedLibraries = new Map();

/** Values flow OUT of Tauten to a user's code, or IN from it. */
const [OUT, IN] = [true, false];

function programOf(texts) {
  const host = ts.createCompilerHost(OPTIONS);
  const read = host.getSourceFile;
  host.getSourceFile = (file, version) => {
    if (FILES.includes(file)) return ts.createSourceFile(file, texts[FILES.indexOf(file)], version, true);
    if (!parsedLibraries.has(file)) parsedLibraries.set(file, read(file, version));
    return parsedLibraries.get(file);
  };
  return ts.createProgram(FILES, OPTIONS, host);
}

/**
 * Gives a line for each break. `madeByTauten` names the interfaces that users only get and pass back, which may
 * therefore gain members, as classes may.
 */
export function brokenTypes(released, present, madeByTauten = []) {
  const program = programOf([released, present]);
  const checker = program.getTypeChecker();
  const sources = FILES.map((file) => program.getSourceFile(file));
  let problems = sources
    .flatMap((source) => [...program.getSyntacticDiagnostics(source), ...program.getSemanticDiagnostics(source)])
    .map(({ messageText }) => `A record does not compile: ${ts.flattenDiagnosticMessageText(messageText, " ")}`);
  let met = new Set();
  /** For each exported type, the one that has its name now. */
  const heirs = new Map();
  const exportedNames = new Map();

  const isOurs = (symbol) => symbol?.declarations?.some((node) => sources.includes(node.getSourceFile())) === true;
  const isNominal = (type) => (type.symbol?.flags & (SymbolFlags.Class | SymbolFlags.Interface)) !== 0;
  const plain = (name) => name.replace(/\$\d+$/, "");
  const nameOf = (type) => {
    const symbol = [type.aliasSymbol, isNominal(type) ? type.symbol : undefined].find(isOurs);
    return symbol ? plain(symbol.name) : exportedNames.get(type);
  };
  const partsOf = (type) => (type.isUnion() ? type.types : [type]);
  const isObject = (type) => (type.isIntersection() ? type.types.every(isObject) : type.flags & TypeFlags.Object);
  const isOptional = (member) => (member.flags & SymbolFlags.Optional) !== 0;
  const isReadonly = (member) =>
    (member.flags & SymbolFlags.Accessor) === SymbolFlags.GetAccessor ||
    member.declarations?.some((node) => ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Readonly);
  const leastArguments = ({ parameters }) =>
    parameters.filter(({ valueDeclaration: node }) => !checker.isOptionalParameter(node) && !node.dotDotDotToken)
      .length;

  function compare(old, now, way, where) {
    const path = nameOf(old) ?? where;
    const isGiven = isObject(old) && (old.isClass() || madeByTauten.includes(nameOf(old)));
    // What a user passes back is today's object, of which a function may now ask for only a part.
    if (isGiven && way === IN && heirs.has(old) && checker.isTypeAssignableTo(heirs.get(old), now)) return;
    const flow = isGiven ? OUT : way;
    const key = `${old.id} ${now.id} ${flow}`;
    if (old === now || (isObject(old) && met.has(key))) return;
    met.add(key);
    const [source, target] = flow === OUT ? [now, old] : [old, now];
    const differ = () =>
      problems.push(`${where} was ${checker.typeToString(old)}, and is ${checker.typeToString(now)}`);
    if (target.flags & (TypeFlags.Any | TypeFlags.Unknown | TypeFlags.Void)) return;
    if (old.flags & TypeFlags.Instantiable && now.flags & TypeFlags.Instantiable) return;
    if (old.isUnion() || now.isUnion()) {
      for (const part of partsOf(source)) {
        // A word such as an outcome may be added to those that Tauten gives.
        if (flow === OUT && part.isStringLiteral() && partsOf(old).some((one) => one.isStringLiteral())) continue;
        const match = counterpartOf(part, partsOf(target));
        if (match === undefined)
          problems.push(`${where} ${flow === OUT ? "may now be" : "no longer takes"} ${checker.typeToString(part)}`);
        else if (isObject(part)) compare(...(flow === OUT ? [match, part] : [part, match]), flow, path);
      }
    } else if (old.getProperty("service") && now.getProperty("service")) {
      // A token's service is both used and provided by plugins.
      const services = [old, now].map((one) => partsOf(typeAt(one, "service")).at(-1));
      for (const each of [OUT, IN]) compare(...services, each, where);
    } else if (!isObject(old) || !isObject(now)) {
      if (!checker.isTypeAssignableTo(source, target)) differ();
    } else if (checker.isArrayType(old) && checker.isArrayType(now)) {
      if (target.getProperty("push") && !source.getProperty("push")) differ();
      compare(checker.getTypeArguments(old)[0], checker.getTypeArguments(now)[0], flow, `${path}[]`);
    } else if (checker.isTupleType(old) || (isNominal(old) && !isOurs(old.symbol))) {
      const [olds, nows] = [old, now].map((one) => (one.target ? checker.getTypeArguments(one) : []));
      if (old.target === undefined || old.target !== now.target) {
        if (checker.isTypeAssignableTo(source, target)) return;
        if (!checker.isTupleType(old) || !checker.isTupleType(now) || nows.length < olds.length) return differ();
      }
      for (const [i, one] of olds.entries()) compare(one, nows[i], flow, `${path}<${i}>`);
    } else compareObjects(old, now, flow, path);
  }

  function typeAt(type, name) {
    return checker.getTypeOfSymbol(type.getProperty(name));
  }

  /** The part of a union that stands for `part`: one that it fits, or else the object that is most like it. */
  function counterpartOf(part, others) {
    const fitting = others.find((other) => checker.isTypeAssignableTo(part, other));
    if (!isObject(part)) return fitting ?? others.find((other) => other.flags & part.flags & TypeFlags.Instantiable);
    const likeness = (other) => {
      const shared = part.getProperties().filter(({ name }) => other.getProperty(name));
      const same = shared.filter(({ name }) => typeAt(part, name) === typeAt(other, name));
      const isCalledAlike = part.getCallSignatures().length > 0 && other.getCallSignatures().length > 0;
      return shared.length + same.length + Number(isCalledAlike) + Number(other === fitting) / 2;
    };
    return others.filter(isObject).sort((a, b) => likeness(b) - likeness(a))[0];
  }

  function compareObjects(old, now, flow, path) {
    for (const member of old.getProperties().filter(({ name }) => name !== "prototype")) {
      const owner = member.declarations?.[0].parent;
      const isNamed = owner && (ts.isClassDeclaration(owner) || ts.isInterfaceDeclaration(owner));
      const where = `${isNamed ? plain(owner.name.text) : path}.${member.name}`;
      const heir = now.getProperties().find(({ name }) => name === member.name);
      // A function may ask for fewer of a service's methods. The service's own export is checked for them.
      const isSpare = flow === IN && heirs.has(old) && member.flags & SymbolFlags.Method;
      if (heir === undefined && !isSpare) problems.push(`${where} is gone`);
      if (heir !== undefined) {
        if (isReadonly(heir) && !isReadonly(member) && member.flags & (SymbolFlags.Property | SymbolFlags.Accessor))
          problems.push(`${where} has become read-only`);
        compare(checker.getTypeOfSymbol(member), checker.getTypeOfSymbol(heir), flow, where);
      }
    }
    for (const member of flow === IN ? now.getProperties() : [])
      if (!isOptional(member) && !old.getProperty(member.name))
        problems.push(`${path}.${member.name} is new and required, of a type that users make`);
    for (const { keyType, type } of checker.getIndexInfosOfType(old)) {
      const heir = checker.getIndexInfosOfType(now).find((info) => info.keyType === keyType);
      if (heir === undefined) problems.push(`${path}[] is gone`);
      else compare(type, heir.type, flow, `${path}[]`);
    }
    for (const kind of [SignatureKind.Call, SignatureKind.Construct]) {
      const where = kind === SignatureKind.Call ? `${path}()` : `new ${path}()`;
      const [olds, nows] = [old, now].map((type) => checker.getSignaturesOfType(type, kind).filter(isPublic));
      for (const signature of olds) {
        if (nows.length === 0) problems.push(`${where} is gone`);
        else compareOverloads(signature, nows, flow, where);
      }
    }
  }

  function isPublic({ declaration }) {
    return (
      !declaration || !(ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.NonPublicAccessibilityModifier)
    );
  }

  /** The overload that breaks least counts. */
  function compareOverloads(old, overloads, flow, where) {
    if (overloads.length === 1) return compareSignatures(old, overloads[0], flow, where);
    const before = { problems, met };
    const trials = overloads.map((now) => {
      [problems, met] = [[...before.problems], new Set(before.met)];
      compareSignatures(old, now, flow, where);
      return { problems, met };
    });
    ({ problems, met } = trials.sort((a, b) => a.problems.length - b.problems.length)[0]);
  }

  function compareSignatures(old, now, flow, where) {
    if (flow === OUT && leastArguments(now) > leastArguments(old)) problems.push(`${where} needs more arguments`);
    for (const [i, parameter] of old.parameters.entries()) {
      const types = [parameter, now.parameters[i]].map((one) => one && checker.getTypeOfSymbol(one));
      if (types[1] === undefined) problems.push(`${where} has lost argument ${i + 1}`);
      else compare(...types, !flow, `argument ${i + 1} of ${where}`);
    }
    compare(old.getReturnType(), now.getReturnType(), flow, `the result of ${where}`);
  }

  const exportsOf = (symbol) => new Map(checker.getExportsOfModule(symbol).map((one) => [one.name, one]));
  const [oldEntries, entries] = sources.map((source) => exportsOf(checker.getSymbolAtLocation(source)));
  /** An export as a value and as a type, so far as it is either. */
  function meaningsOf(alias) {
    const symbol = alias && checker.getAliasedSymbol(alias);
    const isValue = symbol?.flags & SymbolFlags.Value && !alias.declarations[0].isTypeOnly;
    return [
      isValue ? checker.getTypeOfSymbol(symbol) : undefined,
      symbol?.flags & SymbolFlags.Type ? checker.getDeclaredTypeOfSymbol(symbol) : undefined,
    ];
  }
  const pairs = [...oldEntries].flatMap(([entry, namespace]) => {
    const exported = entries.has(entry) ? exportsOf(entries.get(entry)) : new Map();
    return [...exportsOf(namespace)].map(([name, alias]) => {
      const [[oldValue, oldType], [value, type]] = [alias, exported.get(name)].map(meaningsOf);
      if ((oldValue && !value) || (oldType && !type)) problems.push(`"${entry.replaceAll("$", "/")}" has lost ${name}`);
      if (oldType && type) heirs.set(oldType, type);
      if (oldType && isObject(oldType)) exportedNames.set(oldType, name);
      return { name, oldValue, value, oldType, type };
    });
  });
  for (const { name, oldValue, value, oldType, type } of pairs) {
    if (oldValue && value) compare(oldValue, value, OUT, name);
    if (oldType && type) for (const way of [OUT, IN]) compare(oldType, type, way, name);
  }
  return [...new Set(problems)].sort();
}
