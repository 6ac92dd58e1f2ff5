import type { EngineOperation } from './context.ts';

/** One device's operations: those of the engine that its profile lists, and those that plug-ins add. */
export class OperationTable {
  readonly #listed: readonly number[];
  readonly #offered: ReadonlySet<number>;
  readonly #builtIn = new Map<number, EngineOperation>();
  readonly #added = new Map<number, EngineOperation>();

  constructor(listed: readonly number[], unlisted: readonly number[]) {
    this.#listed = listed;
    this.#offered = new Set([...listed, ...unlisted]);
  }

  /** Adds built-in operations, or replaces them. The profile still decides which are offered. */
  implement(definitions: Iterable<EngineOperation>): void {
    for (const definition of definitions) this.#builtIn.set(definition.code, definition);
  }

  /** What DeviceInfo lists. */
  get advertised(): readonly number[] {
    return [...this.#listed, ...[...this.#added.keys()].filter((code) => !this.#listed.includes(code))];
  }

  /** Undefined unless the operation is both offered and implemented. */
  get(code: number): EngineOperation | undefined {
    return this.#added.get(code) ?? (this.#offered.has(code) ? this.#builtIn.get(code) : undefined);
  }

  /** Its parameters and data phase, which are known even where the operation is refused. */
  signature(code: number): EngineOperation | undefined {
    return this.#added.get(code) ?? this.#builtIn.get(code);
  }

  /** For transports whose request does not say whether data follows. */
  receivesData(code: number): boolean {
    return this.signature(code)?.receives !== undefined;
  }

  /**
   * Adds a plug-in's operation, which overrides a built-in one with the same code. Returns a function that removes it.
   */
  add(definition: EngineOperation): () => void {
    this.#added.set(definition.code, definition);
    return () => void this.#added.delete(definition.code);
  }
}
