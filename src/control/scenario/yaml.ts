/** YAML as values that know their line. Every scalar is text until its reader says otherwise, so `0012` stays `0012`. */
import type * as Yaml from 'yaml';
import { at, InputError, type Place } from '../../common/errors.ts';
import { foldName, printable, quote, suggestion } from '../../common/text.ts';
import { readYamlDocument, type YamlDocument, yaml } from './yaml-document.ts';

export class YamlValue {
  readonly place: Place;
  /** How messages name it. */
  readonly #label: string;
  readonly #node: unknown;
  readonly #source: YamlDocument;

  constructor(node: unknown, label: string, source: YamlDocument, fallback: Place) {
    this.place = yaml().isNode(node) && node.range ? source.placeOf(node.range[0]) : fallback;
    this.#node = source.targets.get(node) ?? node;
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
    const seen = new Set<string>();
    return this.#node.items.map((pair) => {
      const key = new YamlValue(pair.key, 'a key', this.#source, this.place);
      if (seen.has(key.text)) throw new InputError(`${quote(key.text)} is given twice; keep one`, key.place);
      seen.add(key.text);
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

export function parseYaml(text: string, file: string, label: string): YamlValue {
  const document = readYamlDocument(text, file);
  return new YamlValue(document.contents, label, document, { file });
}
