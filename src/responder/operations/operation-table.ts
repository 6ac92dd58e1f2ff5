import { InputError } from '../../common/errors.ts';
import { foldName, quote, suggestion } from '../../common/text.ts';
import { operationCodes } from '../../protocol/codes.ts';
import { OPERATIONS } from './core-operations.ts';
import type { OperationDefinition } from './operation.ts';

interface Added {
  readonly name: string;
  readonly definition: OperationDefinition;
}

/** One device's operations: those of the engine that its profile lists, and those that plug-ins add. */
export class OperationTable {
  readonly #listed: readonly number[];
  readonly #offered: ReadonlySet<number>;
  readonly #builtIn = new Map<number, OperationDefinition>();
  readonly #added = new Map<number, Added>();
  readonly #onChange: () => void;

  constructor(listed: readonly number[], unlisted: readonly number[], onChange: () => void) {
    this.#listed = listed;
    this.#offered = new Set([...listed, ...unlisted]);
    this.#onChange = onChange;
    this.extend(OPERATIONS.values());
  }

  /** Adds to the engine's own, or replaces them. The profile still decides which are offered. */
  extend(definitions: Iterable<OperationDefinition>): void {
    for (const definition of definitions)
      if (this.#offered.has(definition.code)) this.#builtIn.set(definition.code, definition);
  }

  /** What DeviceInfo lists. */
  get advertised(): readonly number[] {
    return [...this.#listed, ...[...this.#added.keys()].filter((code) => !this.#listed.includes(code))];
  }

  /** Undefined unless the operation is both advertised and implemented. */
  get(code: number): OperationDefinition | undefined {
    return this.#added.get(code)?.definition ?? this.#builtIn.get(code);
  }

  /** Its parameters and data phase, which are known even where the operation is refused. */
  signature(code: number): OperationDefinition | undefined {
    return this.get(code) ?? OPERATIONS.get(code);
  }

  /** For transports whose request does not say whether data follows. */
  receivesData(code: number): boolean {
    return this.signature(code)?.receives !== undefined;
  }

  name(code: number): string {
    return this.#added.get(code)?.name ?? operationCodes.name(code);
  }

  parse(text: string): number {
    const added = [...this.#added.values()];
    const code =
      added.find(({ name }) => foldName(name) === foldName(text))?.definition.code ?? operationCodes.find(text);
    if (code !== undefined) return code;
    const names = [...added.map(({ name }) => name), ...[...operationCodes.entries()].map(([, name]) => name)];
    throw new InputError(
      `unknown operation ${quote(text)}${suggestion(text, names) || '; use a name or a 16-bit hex code'}`,
    );
  }

  /** It takes the place of the engine's own, if there is one. Returns a function that removes it. */
  add(name: string, definition: OperationDefinition): () => void {
    const { code } = definition;
    if (!Number.isInteger(code) || code < 0 || code > 0xffff) throw new RangeError(`${name} needs a 16-bit code`);
    if (this.#added.has(code)) throw new Error(`${name} has the same code as ${this.name(code)}`);
    this.#added.set(code, { name, definition });
    this.#onChange();
    return () => {
      if (this.#added.get(code)?.definition === definition && this.#added.delete(code)) this.#onChange();
    };
  }
}
