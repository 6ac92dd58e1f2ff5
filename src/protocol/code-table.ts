import { InputError } from '../common/errors.ts';
import { foldName, hex, quote, suggestion } from '../common/text.ts';

/** Names for one kind of 16-bit code. A code without a name is still a code: it is shown and read in hex. */
export class CodeTable {
  readonly kind: string;
  readonly #names = new Map<number, string>();
  readonly #codes = new Map<string, number>();

  constructor(kind: string, codes: Readonly<Record<string, number>>) {
    this.kind = kind;
    for (const [name, code] of Object.entries(codes)) {
      this.#names.set(code, name);
      this.#codes.set(foldName(name), code);
    }
  }

  entries(): IterableIterator<[code: number, name: string]> {
    return this.#names.entries();
  }

  has(code: number): boolean {
    return this.#names.has(code);
  }

  name(code: number): string {
    return this.#names.get(code) ?? hex(code);
  }

  /** A name in any letter case, with or without underscores; or hex, with or without `0x`. */
  find(text: string): number | undefined {
    const digits = /^(?:0x0*([\da-f]{1,4})|([\da-f]{4}))$/i.exec(text.trim());
    return this.#codes.get(foldName(text)) ?? (digits ? Number.parseInt(digits[1] ?? digits[2] ?? '', 16) : undefined);
  }

  parse(text: string): number {
    const code = this.find(text);
    if (code !== undefined) return code;
    const advice = suggestion(text, this.#names.values()) || '; use a name or a 16-bit hex code';
    throw new InputError(`has an unknown ${this.kind} ${quote(text)}${advice}`);
  }
}
