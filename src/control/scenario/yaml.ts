/** YAML as values that know their line. Every scalar is text until its reader says otherwise, so `0012` stays `0012`. */
import { createRequire } from 'node:module';
import type * as Yaml from 'yaml';
import { at, InputError, type Place } from '../../common/errors.ts';
import { foldName, printable, quote, suggestion } from '../../common/text.ts';

const yaml = (): typeof Yaml => createRequire(import.meta.url)('yaml');

interface Source {
  readonly document: Yaml.Document;
  placeOf(offset: number): Place;
}

export class YamlValue {
  readonly place: Place;
  /** How messages name it. */
  readonly #label: string;
  readonly #node: unknown;
  readonly #source: Source;

  constructor(node: unknown, label: string, source: Source, fallback: Place) {
    const { isAlias, isNode } = yaml();
    this.place = isNode(node) && node.range ? source.placeOf(node.range[0]) : fallback;
    this.#node = isAlias(node) ? node.resolve(source.document) : node;
    this.#label = label;
    this.#source = source;
  }

  get isText(): boolean {
    return this.#node === null || yaml().isScalar(this.#node);
  }

  read<Value>(parse: (text: string) => Value): Value {
    if (!this.isText) throw this.error('must be one value; put it in quotes if it holds a colon, a brace or a bracket');
    return at(this.place, this.#label, () => parse(String((this.#node as Yaml.Scalar | null)?.value ?? '')));
  }

  get text(): string {
    return this.read((text) => text);
  }

  /** One value alone counts as a list of one. */
  get items(): YamlValue[] {
    if (yaml().isSeq(this.#node))
      return this.#node.items.map((item) => new YamlValue(item, this.#label, this.#source, this.place));
    return this.isText && this.text === '' ? [] : [this];
  }

  get entries(): [key: YamlValue, value: YamlValue][] {
    if (this.isText && this.text === '') return [];
    if (!yaml().isMap(this.#node)) throw this.error('must be keys with values, each written as key: value');
    return this.#node.items.map((pair) => {
      const key = new YamlValue(pair.key, 'a key', this.#source, this.place);
      return [key, new YamlValue(pair.value, printable(key.text), this.#source, key.place)];
    });
  }

  /** A misspelt key is an error and not a warning: an expectation that is ignored would pass. */
  fields<const Name extends string>(names: readonly Name[]): Partial<Record<Name, YamlValue>> {
    const fields: Partial<Record<Name, YamlValue>> = {};
    for (const [key, value] of this.entries) {
      const name = names.find((each) => foldName(each) === foldName(key.text));
      if (!name)
        throw new InputError(
          `unknown key ${quote(key.text)} in ${this.#label}${suggestion(key.text, names)}`,
          key.place,
        );
      if (fields[name]) throw new InputError(`${name} is given twice; keep one`, key.place);
      fields[name] = value;
    }
    return fields;
  }

  error(message: string): InputError {
    return new InputError(`${this.#label} ${message}`, this.place);
  }
}

const ADVICE: Readonly<Record<string, string>> = {
  TAB_AS_INDENT: '; indent with spaces',
  BAD_ALIAS: '; put a value that starts with * in quotes',
};

export function parseYaml(text: string, file: string, label: string): YamlValue {
  const { LineCounter, parseDocument, visit } = yaml();
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { schema: 'failsafe', lineCounter, prettyErrors: false });
  const placeOf = (offset: number): Place => ({ file, line: lineCounter.linePos(offset).line });
  const [error] = document.errors;
  if (error)
    throw new InputError(
      `this is not valid YAML: ${printable(error.message.slice(0, 200))}${ADVICE[error.code] ?? ''}`,
      placeOf(error.pos[0]),
    );
  visit(document, {
    Alias(_key, alias) {
      if (!alias.resolve(document))
        throw new InputError(
          `${quote(`*${alias.source}`)} refers to nothing${ADVICE.BAD_ALIAS}`,
          placeOf(alias.range?.[0] ?? 0),
        );
    },
  });
  if (!document.contents) throw new InputError('this file is empty', { file });
  return new YamlValue(document.contents, label, { document, placeOf }, { file });
}
