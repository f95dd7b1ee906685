// The record of the public API: all that a package's entry points reach, as one file of valid TypeScript declarations.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";

const printer = ts.createPrinter({ removeComments: true });
const byText = (a, b) => a.localeCompare(b, "en");
const hasModifier = (node, flag) => (ts.getCombinedModifierFlags(node) & flag) !== 0;

/** Each name that can be imported, such as "tauten/timing", with its declaration file. */
function entryPointsOf(root) {
  const { name, exports } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  return Object.entries(exports).map(([path, { types }]) => [name + path.slice(1), join(root, types)]);
}

function deprecationOf(node) {
  const tag = ts.getJSDocDeprecatedTag(node);
  return tag ? `/** @deprecated ${(ts.getTextOfJSDocComment(tag.comment) ?? "").replace(/\s+/g, " ")} */ ` : "";
}

/** `root` is a built checkout. Nothing in the record depends on which file declares what. */
export function apiRecord(root) {
  const entries = entryPointsOf(root);
  const program = ts.createProgram(
    entries.map(([, file]) => file),
    { module: ts.ModuleKind.NodeNext, types: ["node"] },
  );
  const checker = program.getTypeChecker();
  const isOurs = (node) => {
    const file = node.getSourceFile();
    return !program.isSourceFileFromExternalLibrary(file) && !program.isSourceFileDefaultLibrary(file);
  };
  const isTopLevel = (node) => node.parent && (ts.isSourceFile(node.parent) || ts.isVariableDeclaration(node));
  const declarationsOf = (symbol) => (symbol.declarations ?? []).filter((node) => isOurs(node) && isTopLevel(node));
  const imports = new Set();
  /** What each symbol of ours is called in the record. */
  const names = new Map();

  /** Follows our own imports and exports, to a symbol of ours or to the name of something from another package. */
  function follow(symbol) {
    if (!(symbol.flags & ts.SymbolFlags.Alias)) return declarationsOf(symbol).length > 0 ? symbol : undefined;
    const [node] = symbol.declarations;
    const from = ts.findAncestor(node, (one) => one.moduleSpecifier !== undefined)?.moduleSpecifier.text;
    if (from === undefined || /^(\.|tauten\b)/.test(from)) {
      const next = checker.getImmediateAliasedSymbol(symbol);
      if (next?.declarations === undefined)
        throw new Error(`${node.getSourceFile().fileName} names ${symbol.name}, which is internal or missing.`);
      return follow(next);
    }
    if (!isOurs(node)) return undefined;
    const original = ts.isImportClause(node) ? "default" : (node.propertyName ?? node.name).text;
    const local = original === "default" ? symbol.name : original;
    imports.add(`import { ${original === local ? local : `default as ${local}`} } from "${from}";`);
    return local;
  }

  function nameOf(symbol) {
    const target = symbol && follow(symbol);
    if (typeof target !== "object") return target;
    if (!names.has(target)) {
      const taken = new Set(names.values());
      let name = target.name;
      for (let count = 2; taken.has(name); count++) name = `${target.name}$${count}`;
      names.set(target, name);
    }
    return names.get(target);
  }

  const isTypeOnly = (symbol) =>
    (symbol.flags & ts.SymbolFlags.Alias) !== 0 &&
    (ts.isTypeOnlyImportOrExportDeclaration(symbol.declarations[0]) ||
      isTypeOnly(checker.getImmediateAliasedSymbol(symbol)));
  /** The classes that can be constructed from outside. */
  const values = new Set();

  const lists = entries.map(([entry, file]) => {
    const exported = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)));
    const lines = exported
      .sort((a, b) => byText(a.name, b.name))
      .map((symbol) => {
        const name = nameOf(symbol);
        if (!isTypeOnly(symbol)) values.add(follow(symbol));
        const specifier = `${isTypeOnly(symbol) ? "type " : ""}${name === symbol.name ? "" : `${name} as `}${symbol.name}`;
        return `    ${symbol.declarations.map(deprecationOf).find(Boolean) ?? ""}${specifier},\n`;
      });
    return `export declare namespace ${entry.replace(/\W/g, "$")} { // "${entry}"\n  export {\n${lines.join("")}  };\n}`;
  });

  /** tsc prints an inferred type's parts in the order that it met them, which differs between clean and incremental builds. */
  function print(declaration, source) {
    const textOf = (node) => printer.printNode(ts.EmitHint.Unspecified, node, source);
    const inOrder = (nodes, key) => [...nodes].sort((a, b) => byText(key(a), key(b)));
    const visit = (original) => {
      if (ts.isIdentifier(original) || ts.isQualifiedName(original) || ts.isPropertyAccessExpression(original)) {
        const name = nameOf(checker.getSymbolAtLocation(original));
        if (name !== undefined) return ts.factory.createIdentifier(name);
      }
      if (ts.isImportTypeNode(original) && !/^(\.|tauten\b)/.test(original.argument.literal.text))
        return ts.visitEachChild(original, (child) => (child === original.qualifier ? child : visit(child)), undefined);
      const node = ts.visitEachChild(original, visit, undefined);
      if (ts.isImportTypeNode(node))
        return node.isTypeOf
          ? ts.factory.createTypeQueryNode(node.qualifier)
          : ts.factory.createTypeReferenceNode(node.qualifier, node.typeArguments);
      if (ts.isUnionTypeNode(node)) return ts.factory.createUnionTypeNode(inOrder(node.types, textOf));
      if (!ts.isTypeLiteralNode(node)) return node;
      return ts.factory.createTypeLiteralNode(inOrder(node.members, (member) => member.name?.text ?? ""));
    };
    return textOf(visit(declaration));
  }

  function textOf(node, isValue) {
    const source = node.getSourceFile();
    const plain = (text) => text.replace(/^(export )?(declare )?/, "");
    if (ts.isVariableDeclaration(node)) return `declare const ${print(node, source)};`;
    const declare = ts.isFunctionDeclaration(node) || ts.isClassDeclaration(node) ? "declare " : "";
    if (!ts.isClassDeclaration(node) && !ts.isInterfaceDeclaration(node)) return declare + plain(print(node, source));
    const isShown = (member) =>
      ts.isConstructorDeclaration(member)
        ? isValue
        : !hasModifier(member, ts.ModifierFlags.NonPublicAccessibilityModifier) &&
          !(member.name && ts.isPrivateIdentifier(member.name)) &&
          (isValue || !hasModifier(member, ts.ModifierFlags.Static));
    const update = ts.isClassDeclaration(node) ? "updateClassDeclaration" : "updateInterfaceDeclaration";
    const head = ts.factory[update](node, node.modifiers, node.name, node.typeParameters, node.heritageClauses, []);
    const members = node.members
      .filter(isShown)
      .map((member) => `    ${deprecationOf(member)}${print(member, source).replaceAll("\n", "\n    ")}\n`);
    return `${declare}${plain(print(head, source)).replace(/\}$/, "")}${members.join("")}}`;
  }

  // Printing a declaration names those that it mentions, which this loop then reaches too.
  const texts = [];
  for (const [symbol, name] of names) {
    const text = declarationsOf(symbol).map((node) => deprecationOf(node) + textOf(node, values.has(symbol)));
    texts.push({ name, text: text.join("\n") });
  }
  return `${[
    '// The public API: what each entry point exports, and every type that this reaches. Generated by "npm run generate".',
    [...imports].sort(byText).join("\n"),
    ...lists,
    ...texts.sort((a, b) => byText(a.name, b.name)).map(({ text }) => text),
    "export {};",
  ].join("\n\n")}\n`;
}
