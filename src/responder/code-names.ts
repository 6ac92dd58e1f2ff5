import { InputError } from '../common/errors.ts';
import { foldName, quote, suggestion } from '../common/text.ts';
import type { CodeTable } from '../protocol/code-table.ts';
import { devicePropertyCodes, eventCodes, operationCodes, responseCodes } from '../protocol/codes.ts';

/** The standard's names for one kind of code, and those that one device's extensions add. Vendors reuse codes. */
export class CodeNames {
  readonly #standard: CodeTable;
  readonly #added = new Map<number, string>();

  constructor(standard: CodeTable) {
    this.#standard = standard;
  }

  name(code: number): string {
    return this.#added.get(code) ?? this.#standard.name(code);
  }

  /** As `CodeTable.find`. */
  find(text: string): number | undefined {
    return [...this.#added].find(([, name]) => foldName(name) === foldName(text))?.[0] ?? this.#standard.find(text);
  }

  /** An error's message is written to follow the name of the setting that held the text. */
  parse(text: string): number {
    const code = this.find(text);
    if (code === undefined) throw new InputError(`has an ${this.describeUnknown(text)}`);
    return code;
  }

  describeUnknown(text: string): string {
    const names = [...this.#added.values(), ...[...this.#standard.entries()].map(([, name]) => name)];
    return `unknown ${this.#standard.kind} ${quote(text)}${suggestion(text, names) || '; use a name or a 16-bit hex code'}`;
  }

  /** Returns a function that removes it. */
  add(name: string, code: number): () => void {
    if (!Number.isInteger(code) || code < 0 || code > 0xffff) throw new RangeError(`${name} needs a 16-bit code`);
    if (this.#added.has(code)) throw new Error(`${name} has the same code as ${this.name(code)}`);
    this.#added.set(code, name);
    return () => void this.#added.delete(code);
  }
}

export class DeviceNames {
  readonly operations = new CodeNames(operationCodes);
  readonly responses = new CodeNames(responseCodes);
  readonly events = new CodeNames(eventCodes);
  readonly deviceProperties = new CodeNames(devicePropertyCodes);

  /** As `operations.parse`, with a message that stands alone. */
  operationCode(text: string): number {
    const code = this.operations.find(text);
    if (code === undefined) throw new InputError(this.operations.describeUnknown(text));
    return code;
  }
}
