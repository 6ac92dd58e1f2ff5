import { encode } from '../protocol/codec.ts';
import { Event } from '../protocol/codes.ts';
import { fitValue, type PropertyValue } from '../protocol/data-types.ts';
import { formCodec, NO_FORM } from '../protocol/forms.ts';
import type { DeviceNames } from './code-names.ts';
import type { DeviceProperties } from './device-properties.ts';
import type { PropertyDeclaration } from './extension.ts';
import { HookList } from './hooks/hooks.ts';
import type { Formats } from './objects/formats.ts';
import type { EngineExtension } from './operations/context.ts';
import type { OperationTable } from './operations/operation-table.ts';

type Undo = () => void;

/** The parts of a device that an extension adds to. */
interface Extensible {
  readonly names: DeviceNames;
  readonly operations: OperationTable;
  readonly properties: DeviceProperties;
  readonly formats: Formats;
  broadcast(code: number, params: readonly number[]): void;
}

function describe(name: string, { code, type, value, writable = false, form = NO_FORM }: PropertyDeclaration) {
  const defaultValue: PropertyValue | undefined = fitValue(type, value);
  if (!Number.isInteger(code) || code < 0 || code > 0xffff) throw new RangeError(`${name} needs a 16-bit code`);
  if (defaultValue === undefined) throw new TypeError(`the value of ${name} does not have its type`);
  try {
    encode(formCodec(type), form);
  } catch {
    throw new TypeError(
      `the form of ${name} is not one for its type; write it like { kind: 'enumeration', values: [1, 2] }`,
    );
  }
  return { code, type, writable, form, defaultValue };
}

/** One device's extensions, in the order in which they were added. */
export class ExtensionRegistry {
  readonly #device: Extensible;
  readonly #extensions = new HookList<EngineExtension>();
  /** The events that plug-ins add to DeviceInfo. */
  readonly addedEvents = new Set<number>();

  constructor(device: Extensible) {
    this.#device = device;
  }

  get all(): readonly EngineExtension[] {
    return this.#extensions.items;
  }

  /**
   * Adds a built-in extension, whose codes have standard names. The profile decides which of its operations are
   * offered.
   */
  addBuiltIn(extension: Omit<EngineExtension, 'events' | 'responses' | 'deviceProperties' | 'objectProperties'>): void {
    this.#device.operations.implement(Object.values(extension.operations ?? {}));
    this.#extensions.add(extension);
  }

  /** Adds a plug-in's extension, whole or not at all. DeviceInfo lists everything in it. */
  add(extension: EngineExtension): Undo {
    const undos: Undo[] = [];
    const undoAll = (): void => {
      for (const undo of undos.splice(0).reverse()) undo();
    };
    try {
      for (const undo of this.#register(extension)) undos.push(undo);
    } catch (error) {
      undoAll();
      throw error;
    }
    const { operations, events, deviceProperties } = extension;
    const notify = (): unknown =>
      (operations ?? events ?? deviceProperties) && this.#device.broadcast(Event.DeviceInfoChanged, []);
    notify();
    return () => {
      if (undos.length === 0) return;
      undoAll();
      notify();
    };
  }

  async halt(): Promise<void> {
    for (const extension of this.all) await extension.halt?.();
  }

  async reset(): Promise<void> {
    for (const extension of this.all) await extension.reset?.();
  }

  *#register(extension: EngineExtension): Generator<Undo> {
    const { names, operations, properties, formats } = this.#device;
    for (const [name, definition] of Object.entries(extension.operations ?? {})) {
      yield names.operations.add(name, definition.code);
      yield operations.add(definition);
    }
    for (const [name, code] of Object.entries(extension.events ?? {})) {
      yield names.events.add(name, code);
      this.addedEvents.add(code);
      yield () => void this.addedEvents.delete(code);
    }
    for (const [name, code] of Object.entries(extension.responses ?? {})) yield names.responses.add(name, code);
    for (const [name, declaration] of Object.entries(extension.deviceProperties ?? {})) {
      const description = describe(name, declaration);
      yield names.deviceProperties.add(name, description.code);
      yield properties.add({ ...description, currentValue: description.defaultValue });
    }
    for (const [name, declaration] of Object.entries(extension.objectProperties ?? {})) {
      if (!Array.isArray(declaration.formats ?? [])) throw new TypeError(`the formats of ${name} must be an array`);
      yield formats.addProperty({ ...describe(name, declaration), name, group: 0 }, declaration.formats);
    }
    yield this.#extensions.add(extension);
  }
}
