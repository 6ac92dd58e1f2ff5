/** XML as a tree of elements that know their line, match names in any letter case, and report what nobody read. */
import { Allowance } from '../../common/allowance.ts';
import { at, InputError, type Place, type Warn, withPlace } from '../../common/errors.ts';
import { linesOf } from '../../common/long-text.ts';
import { splitList } from '../../common/parse.ts';
import { foldName, printable, quote, suggestion } from '../../common/text.ts';
import { parseNodes, type XmlNode } from './syntax.ts';

/** The items of lists and arrays, the levels of paths, and the properties that each format ends up with. */
export const MAX_PROFILE_ITEMS = 1_500_000;

interface XmlDocument {
  readonly file: string;
  readonly source: string;
  readonly items: Allowance;
}

/** The names that readers have asked an element for. Elements that were asked for the same names share one. */
class WantedNames {
  readonly names: readonly string[];
  readonly #extended = new Map<string, WantedNames>();

  constructor(names: readonly string[] = []) {
    this.names = names;
  }

  with(name: string): WantedNames {
    if (this.names.includes(name)) return this;
    const extended = this.#extended.get(name) ?? new WantedNames([...this.names, name]);
    this.#extended.set(name, extended);
    return extended;
  }

  has(name: string): boolean {
    return this.names.some((each) => foldName(each) === foldName(name));
  }
}

const NO_NAMES = new WantedNames();
const NO_CHILDREN: readonly XmlElement[] = [];

export class XmlElement {
  readonly parent: XmlElement | undefined;
  readonly #node: XmlNode;
  readonly #document: XmlDocument;
  readonly #children: readonly XmlElement[];
  #wantedAttributes = NO_NAMES;
  #wantedChildren = NO_NAMES;
  #wantedText = false;

  constructor(node: XmlNode, document: XmlDocument, parent?: XmlElement) {
    this.parent = parent;
    this.#node = node;
    this.#document = document;
    this.#children = node.children?.map((child) => new XmlElement(child, document, this)) ?? NO_CHILDREN;
  }

  get name(): string {
    return this.#node.name;
  }

  get place(): Place {
    return { file: this.#document.file, line: this.#node.line };
  }

  is(name: string): boolean {
    return foldName(this.name) === foldName(name);
  }

  get text(): string {
    this.#wantedText = true;
    return this.#node.text.trim();
  }

  /** The words of the text. A list may fill many lines, so an error names the line of its word. */
  list<Value>(parse: (word: string) => Value): Value[] {
    const words = splitList(this.text);
    this.countItems(words.length);
    return words.map((word) => {
      try {
        return parse(word);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        throw new InputError(`<${this.name}> ${error.message}`, this.placeOfWord(word));
      }
    });
  }

  /** The children with any of these names, in the order written. */
  children(...names: readonly string[]): XmlElement[] {
    for (const name of names) this.#wantedChildren = this.#wantedChildren.with(name);
    return this.#children.filter((child) => names.some((name) => child.is(name)));
  }

  /** The child with one of these names, of which there may be only one. */
  child(...names: readonly string[]): XmlElement | undefined {
    const [first, second] = this.children(...names);
    if (first && second) throw second.error(`conflicts with <${first.name}> on line ${first.place.line}; keep one`);
    return first;
  }

  optional<Value>(name: string, parse: (text: string) => Value): Value | undefined {
    this.#wantedAttributes = this.#wantedAttributes.with(name);
    const [text, second] = this.#attributes()
      .filter(([each]) => foldName(each) === foldName(name))
      .map(([, value]) => value);
    if (second !== undefined) throw this.error(`has ${name} twice; keep one`);
    return text === undefined ? undefined : this.#parse(`<${this.name}> ${name}`, text, parse);
  }

  required<Value>(name: string, parse: (text: string) => Value): Value {
    const value = this.optional(name, parse);
    if (value === undefined) throw this.error(`lacks its ${name}; add ${name}="…"`);
    return value;
  }

  /** `<Model value="X"/>` as the original wrote it, or `<Model>X</Model>`. */
  value<Value>(parse: (text: string) => Value): Value {
    const given = this.optional('value', parse);
    return given === undefined ? this.#parse(`<${this.name}>`, this.text, parse) : given;
  }

  /** How many elements below this one have none of these names. */
  countOtherThan(...names: readonly string[]): number {
    return this.#children.reduce(
      (total, child) => total + Number(!names.some((name) => child.is(name))) + child.countOtherThan(...names),
      0,
    );
  }

  /** Counts what is built from this element towards the file's limit. Lists and arrays count by themselves. */
  countItems(count: number): void {
    this.#document.items.spend(count);
  }

  error(message: string): InputError {
    return new InputError(`<${printable(this.name)}> ${message}`, this.place);
  }

  /** Call after reading: whatever was never asked for is probably misspelt. */
  reportUnread(warn: Warn): void {
    const report = (place: Place, what: string, advice = ''): void =>
      warn(withPlace(place, `${what} in <${this.name}> is ignored${advice}`));
    for (const [name] of this.#attributes()) {
      if (!this.#wantedAttributes.has(name)) {
        report(this.place, `unknown attribute ${quote(name)}`, suggestion(name, this.#wantedAttributes.names));
      }
    }
    if (!this.#wantedText && this.#node.text.trim()) report(this.place, `the text ${quote(this.#node.text.trim())}`);
    for (const child of this.#children) {
      if (this.#wantedChildren.has(child.name)) child.reportUnread(warn);
      else
        report(
          child.place,
          `unknown element <${printable(child.name)}>`,
          suggestion(child.name, this.#wantedChildren.names),
        );
    }
  }

  #attributes(): (readonly [name: string, value: string])[] {
    const { attributes } = this.#node;
    return attributes.flatMap((name, index) =>
      index % 2 === 1 || /^(xmlns|xsi:)/.test(name) ? [] : [[name, attributes[index + 1] ?? ''] as const],
    );
  }

  #parse<Value>(subject: string, text: string, parse: (text: string) => Value): Value {
    const value = at(this.place, subject, () => parse(text));
    if (Array.isArray(value)) this.countItems(value.length);
    return value;
  }

  placeOfWord(word: string): Place {
    const { file, source } = this.#document;
    let { line } = this.#node;
    for (const text of linesOf(source.slice(this.#node.offset))) {
      for (const [each] of text.matchAll(/[^\s,<>]+/g)) if (each === word) return { file, line };
      line++;
    }
    return this.place;
  }
}

export function parseXml(source: string, file: string): XmlElement {
  if (source.trim() === '') throw new InputError('this file is empty', { file });
  const items = new Allowance(
    MAX_PROFILE_ITEMS,
    () =>
      new InputError(`this file holds more than ${MAX_PROFILE_ITEMS} values, properties and levels of paths`, { file }),
  );
  const [root, extra] = parseNodes(source, file)
    .slice(0, 2)
    .map((node) => new XmlElement(node, { file, source, items }));
  if (!root) throw new InputError('this file holds no XML element', { file });
  if (extra) throw extra.error(`stands outside <${root.name}>; move it inside`);
  return root;
}
