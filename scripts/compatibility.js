/**
 * Whether one set of rolled-up declarations is another plus additions.
 *
 * Assignability cannot tell. It lets an optional member go, compares methods loosely, and refuses every class that has
 * private fields. So this walks both sets side by side, from each export down, and tracks who supplies each value: the
 * package may give more than it did, and may not ask the user for more. A `supplier` is 'package' or 'user'. Each
 * comparison returns undefined, or the first difference as the end of a path, such as `.port is gone`.
 */
import { fileURLToPath } from 'node:url';
import { ts } from './compiler-api.js';
import { exportsOf } from './declarations.js';

/**
 * The engine's own state. The released declarations let it through, as a parameter of `OperationDefinition.perform` and
 * of a `Layout` function. The manual promises only `OperationContext`, so what lies behind it may change.
 */
const UNPROMISED = ['Context'];

/** A user only hands these on, and never makes one, so they may gain members. */
const MADE_BY_PACKAGE = [
  'Caller',
  'CodeTable',
  'DecodedRecord',
  'EventRecord',
  'OperationContext',
  'OperationDefinition',
  'PluginConnection',
  'PluginDevice',
  'PluginTransaction',
  'Reader',
  'Writer',
];

const other = (supplier) => (supplier === 'user' ? 'package' : 'user');
const under = (step, found) => found && step + found;
const nameOf = (type) => (type.aliasSymbol ?? type.symbol)?.name ?? '';
const membersOf = (type) => (type.isUnion() ? type.types : [type]);
const isOptional = (symbol) => (symbol.flags & ts.SymbolFlags.Optional) !== 0;
const isLiteral = (type) => type.isStringLiteral() || type.isNumberLiteral();
const isObject = (type) => (type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection)) !== 0;
const hasModifier = (symbol, flags) =>
  symbol.declarations?.some((each) => ts.getCombinedModifierFlags(each) & flags) ?? false;
const isPublic = (symbol) =>
  !symbol.name.startsWith('#') && !hasModifier(symbol, ts.ModifierFlags.NonPublicAccessibilityModifier);
const isReadonly = (symbol) =>
  hasModifier(symbol, ts.ModifierFlags.Readonly) ||
  (symbol.flags & ts.SymbolFlags.Accessor) === ts.SymbolFlags.GetAccessor;

function first(items, check) {
  for (const [index, item] of items.entries()) {
    const found = check(item, index);
    if (found) return found;
  }
  return undefined;
}

class Comparison {
  #checker;
  /** By both types and the supplier. A pair that is being compared counts as compatible, which ends a recursion. */
  #results = new Map();

  constructor(checker) {
    this.#checker = checker;
  }

  /** One line for each export that has gone or changed. */
  namespaces(path, old, now) {
    if (!now) return [`${path} is gone`];
    const present = exportsOf(this.#checker, now);
    return exportsOf(this.#checker, old).flatMap(({ name, isValue }) => {
      const match = present.find((each) => each.name === name);
      if (!match || (isValue && !match.isValue)) return `${path}.${name} is gone`;
      const [before, after] = [this.#export(old, name), this.#export(now, name)];
      if (before.flags & ts.SymbolFlags.Module) return this.namespaces(`${path}.${name}`, before, after);
      return under(`${path}.${name}`, (isValue && this.#values(before, after)) || this.#declared(before, after)) ?? [];
    });
  }

  #export(namespace, name) {
    const symbol = this.#checker.tryGetMemberInModuleExports(name, namespace);
    return symbol.flags & ts.SymbolFlags.Alias ? this.#checker.getAliasedSymbol(symbol) : symbol;
  }

  #values(old, now, supplier = 'package') {
    return this.#types(this.#checker.getTypeOfSymbol(old), this.#checker.getTypeOfSymbol(now), supplier);
  }

  /** A name alone does not say who supplies the type, so either will do. The values that use it are stricter. */
  #declared(old, now) {
    if (!(old.flags & ts.SymbolFlags.Type)) return undefined;
    if (!(now.flags & ts.SymbolFlags.Type)) return ' is no longer a type';
    const [before, after] = [old, now].map((symbol) => this.#checker.getDeclaredTypeOfSymbol(symbol));
    return this.#types(before, after, 'user') && this.#types(before, after, 'package');
  }

  #types(old, now, given) {
    if (old === now || UNPROMISED.includes(nameOf(old))) return undefined;
    const supplier = MADE_BY_PACKAGE.includes(nameOf(old)) ? 'package' : given;
    const key = `${old.id} ${now.id} ${supplier}`;
    if (!this.#results.has(key)) {
      this.#results.set(key, undefined);
      this.#results.set(key, this.#compare(old, now, supplier));
    }
    return this.#results.get(key);
  }

  #compare(old, now, supplier) {
    if (old.isUnion() || now.isUnion()) return this.#unions(old, now, supplier);
    if (isObject(old) && isObject(now)) return this.#objects(old, now, supplier);
    if (old.flags !== now.flags) return this.#changed(old, now);
    if (old.isTypeParameter()) {
      const [before, after] = [old, now].map((type) => type.getConstraint() ?? this.#checker.getUnknownType());
      // The constraint of `this` is the type that holds it, which is being compared already.
      return old.isThisType ? undefined : this.#types(before, after, 'user');
    }
    // A conditional type has no members until it is applied. The released programs apply those.
    if (old.flags & (ts.TypeFlags.Instantiable | ts.TypeFlags.UniqueESSymbol)) return undefined;
    return isLiteral(old) && old.value === now.value ? undefined : this.#changed(old, now);
  }

  #changed(old, now) {
    return ` was ${this.#checker.typeToString(old)}, and is ${this.#checker.typeToString(now)}`;
  }

  /** A list of names or of kinds may grow. Otherwise the package gives nothing that it did not give before. */
  #unions(old, now, supplier) {
    const [before, after] = [membersOf(old), membersOf(now)];
    const fits = (a, b) => !this.#types(a, b, supplier);
    const lost = before.find((a) => !after.some((b) => fits(a, b)));
    if (lost) {
      const unmatched = after.filter((b) => !before.some((a) => fits(a, b)));
      return unmatched.length === 1 ? this.#types(lost, unmatched[0], supplier) : this.#changed(old, now);
    }
    const isList = (kind, added) => kind(added) && before.filter(kind).length > 1;
    const isExpected = (b) => before.some((a) => fits(a, b)) || isList(isLiteral, b) || isList(isObject, b);
    return supplier === 'user' || after.every(isExpected) ? undefined : this.#changed(old, now);
  }

  #objects(old, now, supplier) {
    const checker = this.#checker;
    if (checker.isTupleType(old)) {
      const fits =
        checker.isTupleType(now) &&
        (supplier === 'user'
          ? now.target.minLength <= old.target.minLength
          : now.target.minLength >= old.target.minLength);
      return fits ? this.#typeArguments(old, now, supplier) : this.#changed(old, now);
    }
    if (old.target && old.symbol?.declarations?.some(isLibrary))
      return old.target === now.target ? this.#typeArguments(old, now, supplier) : this.#changed(old, now);
    return (
      this.#properties(old, now, supplier) ??
      first(checker.getIndexInfosOfType(old), ({ keyType, type }) => {
        const after = checker.getIndexInfosOfType(now).find((info) => info.keyType === keyType);
        return under('[]', after ? this.#types(type, after.type, supplier) : ' is gone');
      }) ??
      this.#overloads(old.getCallSignatures(), now.getCallSignatures(), supplier) ??
      this.#overloads(old.getConstructSignatures(), now.getConstructSignatures(), supplier)
    );
  }

  #typeArguments(old, now, supplier) {
    const [before, after] = [old, now].map((type) => this.#checker.getTypeArguments(type));
    if (after.length < before.length) return this.#changed(old, now);
    return first(before, (type, index) => this.#types(type, after[index], supplier));
  }

  #properties(old, now, supplier) {
    const [before, after] = [old, now].map((type) => type.getProperties().filter(isPublic));
    const changed = first(before, (property) => {
      const match = after.find(({ name }) => name === property.name);
      if (!match) return `.${property.name} is gone`;
      if (isReadonly(match) && !isReadonly(property)) return `.${property.name} is now read-only`;
      if (isOptional(match) !== isOptional(property) && isOptional(match) === (supplier === 'package'))
        return `.${property.name} is now ${isOptional(match) ? 'optional' : 'required'}`;
      return under(`.${property.name}`, this.#values(property, match, supplier));
    });
    if (changed || supplier === 'package') return changed;
    const added = after.find((each) => !isOptional(each) && !before.some(({ name }) => name === each.name));
    return added && `.${added.name} is new and required`;
  }

  #overloads(old, now, supplier) {
    return first(old, (signature) => {
      const results = now.map((each) => this.#signatures(signature, each, supplier));
      return results.includes(undefined) ? undefined : (results[0] ?? ' can no longer be called');
    });
  }

  #signatures(old, now, supplier) {
    if (supplier === 'package' && now.minArgumentCount > old.minArgumentCount) return '() needs more arguments';
    const changed = first(old.parameters, (parameter, index) => {
      if (UNPROMISED.includes(nameOf(this.#checker.getTypeOfSymbol(parameter)))) return undefined;
      const match = now.parameters[index];
      return under(`(${parameter.name})`, match ? this.#values(parameter, match, other(supplier)) : ' is gone');
    });
    const returnedNothing = supplier === 'package' && old.getReturnType().flags & ts.TypeFlags.Void;
    return (
      changed ??
      (returnedNothing ? undefined : under('()', this.#types(old.getReturnType(), now.getReturnType(), supplier)))
    );
  }
}

const OPTIONS = {
  strict: true,
  lib: ['lib.es2023.d.ts'],
  types: ['node'],
  typeRoots: [fileURLToPath(new URL('../node_modules/@types', import.meta.url))],
};
const FILES = ['/old.d.ts', '/now.d.ts'];

/** Whether a declaration is TypeScript's or Node's, and so not in one of the two texts. */
const isLibrary = (declaration) => !FILES.includes(declaration.getSourceFile().fileName);

/** Parsing these takes most of a comparison's time, so it is done once. */
const libraryFiles = new Map();

function programOf(texts) {
  const host = ts.createCompilerHost(OPTIONS);
  const getSourceFile = (name, version) => {
    if (FILES.includes(name)) return ts.createSourceFile(name, texts[FILES.indexOf(name)], version);
    if (!libraryFiles.has(name)) libraryFiles.set(name, host.getSourceFile(name, version));
    return libraryFiles.get(name);
  };
  return ts.createProgram(FILES, OPTIONS, { ...host, getSourceFile });
}

/** What a program that was written against `old` could no longer do with `now`. Both are texts from `rollUp`. */
export function breaksBetween(old, now) {
  const program = programOf([old, now]);
  const checker = program.getTypeChecker();
  const [before, after] = FILES.map((file) => checker.getSymbolAtLocation(program.getSourceFile(file)));
  const comparison = new Comparison(checker);
  return checker
    .getExportsOfModule(before)
    .filter(({ name }) => name.startsWith('mtpsim'))
    .flatMap((entryPoint) =>
      comparison.namespaces(entryPoint.name, entryPoint, checker.tryGetMemberInModuleExports(entryPoint.name, after)),
    );
}
