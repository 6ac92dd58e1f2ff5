/** XML as a tree of elements that know their line, match names in any letter case, and report what nobody read. */
import { type XMLMetaData, XMLParser, XMLValidator } from 'fast-xml-parser';
import { at, InputError, messageOf, type Place, type Warn, withPlace } from '../common/errors.ts';
import { splitList } from '../common/parse.ts';
import { foldName, printable, quote, suggestion } from '../common/text.ts';
import { unescapeForbidden } from './xml-escapes.ts';

export const DEEPEST_NESTING = 32;
export const MOST_TAGS = 500_000;
const ATTRIBUTE_PREFIX = '@';

const parser = new XMLParser({
  preserveOrder: true,
  captureMetaData: true,
  ignoreAttributes: false,
  attributeNamePrefix: ATTRIBUTE_PREFIX,
  ignoreDeclaration: true,
  ignorePiTags: true,
  parseTagValue: false,
  trimValues: false,
  processEntities: false,
  cdataPropName: '#cdata',
  maxNestedTags: DEEPEST_NESTING,
});
const METADATA = XMLParser.getMetaDataSymbol() as symbol;

type Node = Readonly<Record<string | symbol, unknown>>;

const ENTITIES: Readonly<Record<string, string>> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

/** The parser leaves character references alone, so all references are resolved here, in one pass. */
function resolveReferences(text: string, place: Place): string {
  return text.replace(
    /&(?:#x([\da-f]+)|#(\d+)|(\w+));/gi,
    (reference, inHex?: string, inDecimal?: string, name?: string) => {
      const codePoint = inHex ? Number.parseInt(inHex, 16) : Number(inDecimal);
      if (codePoint > 0 && codePoint <= 0x10ffff) return String.fromCodePoint(codePoint);
      if (name && Object.hasOwn(ENTITIES, name)) return ENTITIES[name] ?? '';
      throw new InputError(
        `${quote(reference)} is not an XML reference; type the character itself, or & as &amp;`,
        place,
      );
    },
  );
}

/** XML 1.0 §3.3.3: a tab or a line end in an attribute is a space, unless it is written as a reference. */
const attributeValue = (text: string, place: Place): string =>
  unescapeForbidden(resolveReferences(text.replace(/[\t\n]/g, ' '), place));

export class XmlElement {
  readonly name: string;
  readonly place: Place;
  readonly parent: XmlElement | undefined;
  readonly #attributes: readonly (readonly [name: string, value: string])[];
  readonly #children: readonly XmlElement[];
  readonly #text: string;
  /** The file from this element on. */
  readonly #source: string;
  readonly #wantedAttributes = new Set<string>();
  readonly #wantedChildren = new Set<string>();
  #wantedText = false;

  constructor(node: Node, source: string, placeOf: (offset: number) => Place, parent?: XmlElement) {
    const { startIndex = 0 } = node[METADATA] as XMLMetaData;
    this.name = nameOf(node);
    this.parent = parent;
    this.place = placeOf(startIndex);
    this.#source = source.slice(startIndex);
    this.#attributes = Object.entries((node[':@'] ?? {}) as Record<string, string>)
      .map(([name, value]) => [name.slice(ATTRIBUTE_PREFIX.length), attributeValue(value, this.place)] as const)
      .filter(([name]) => !/^(xmlns|xsi:)/.test(name));
    const content = node[this.name] as readonly Node[];
    this.#children = content.filter(isElement).map((child) => new XmlElement(child, source, placeOf, this));
    this.#text = content.map((child) => textOf(child, this.place)).join('');
  }

  is(name: string): boolean {
    return foldName(this.name) === foldName(name);
  }

  get text(): string {
    this.#wantedText = true;
    return this.#text.trim();
  }

  /** The words of the text. A list may fill many lines, so an error names the line of its word. */
  list<Value>(parse: (word: string) => Value): Value[] {
    return splitList(this.text).map((word) => {
      try {
        return parse(word);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        throw new InputError(`<${this.name}> ${error.message}`, this.#placeOfWord(word));
      }
    });
  }

  /** The children with any of these names, in the order written. */
  children(...names: readonly string[]): XmlElement[] {
    for (const name of names) this.#wantedChildren.add(name);
    return this.#children.filter((child) => names.some((name) => child.is(name)));
  }

  /** The child with one of these names, of which there may be only one. */
  child(...names: readonly string[]): XmlElement | undefined {
    const [first, second] = this.children(...names);
    if (first && second) throw second.error(`conflicts with <${first.name}> on line ${first.place.line}; keep one`);
    return first;
  }

  optional<Value>(name: string, parse: (text: string) => Value): Value | undefined {
    this.#wantedAttributes.add(name);
    const [text, second] = this.#attributes
      .filter(([each]) => foldName(each) === foldName(name))
      .map(([, value]) => value);
    if (second !== undefined) throw this.error(`has ${name} twice; keep one`);
    return text === undefined ? undefined : at(this.place, `<${this.name}> ${name}`, () => parse(text));
  }

  required<Value>(name: string, parse: (text: string) => Value): Value {
    const value = this.optional(name, parse);
    if (value === undefined) throw this.error(`lacks its ${name}; add ${name}="…"`);
    return value;
  }

  /** `<Model value="X"/>` as the original wrote it, or `<Model>X</Model>`. */
  value<Value>(parse: (text: string) => Value): Value {
    const given = this.optional('value', parse);
    return given === undefined ? at(this.place, `<${this.name}>`, () => parse(this.text)) : given;
  }

  error(message: string): InputError {
    return new InputError(`<${printable(this.name)}> ${message}`, this.place);
  }

  /** Call after reading: whatever was never asked for is probably misspelt. */
  reportUnread(warn: Warn): void {
    const wanted = (names: Set<string>, name: string): boolean =>
      [...names].some((each) => foldName(each) === foldName(name));
    const report = (place: Place, what: string, advice = ''): void =>
      warn(withPlace(place, `${what} in <${this.name}> is ignored${advice}`));
    for (const [name] of this.#attributes) {
      if (!wanted(this.#wantedAttributes, name)) {
        report(this.place, `unknown attribute ${quote(name)}`, suggestion(name, this.#wantedAttributes));
      }
    }
    if (!this.#wantedText && this.#text.trim()) report(this.place, `the text ${quote(this.#text.trim())}`);
    for (const child of this.#children) {
      if (wanted(this.#wantedChildren, child.name)) child.reportUnread(warn);
      else
        report(child.place, `unknown element <${printable(child.name)}>`, suggestion(child.name, this.#wantedChildren));
    }
  }

  #placeOfWord(word: string): Place {
    const { file, line = 1 } = this.place;
    const below = this.#source.split('\n').findIndex((text) => text.split(/[\s,<>]+/).includes(word));
    return { file, line: line + Math.max(below, 0) };
  }
}

const nameOf = (node: Node): string => Object.keys(node).find((key) => key !== ':@') ?? '';
const isElement = (node: Node): boolean => !nameOf(node).startsWith('#');

function textOf(node: Node, place: Place): string {
  if (typeof node['#text'] === 'string') return unescapeForbidden(resolveReferences(node['#text'], place));
  return ((node['#cdata'] ?? []) as readonly Node[]).map((part) => part['#text']).join('');
}

/** Elements are built in document order, so each search for a line goes on from the last. */
function lineFinder(text: string, file: string): (offset: number) => Place {
  let line = 1;
  let lineEnd = text.indexOf('\n');
  return (offset) => {
    for (; lineEnd >= 0 && lineEnd < offset; line++) lineEnd = text.indexOf('\n', lineEnd + 1);
    return { file, line };
  };
}

export function parseXml(source: string, file: string): XmlElement {
  // The declaration has done its work, and pasted text often has white space before it, which XML forbids.
  const text = source.replace(/^\s*<\?xml[^>]*>/i, (declaration) => declaration.replace(/[^\n]/g, ' '));
  const placeOf = lineFinder(text, file);
  if (text.trim() === '') throw new InputError('this file is empty', { file });
  const entity = text.search(/<!ENTITY/i);
  if (entity >= 0) throw new InputError('entity declarations are not read; write the text in place', placeOf(entity));
  if (text.split('<', MOST_TAGS + 2).length > MOST_TAGS + 1)
    throw new InputError(`this file has more than ${MOST_TAGS} tags; is it the right one?`, { file });

  const verdict = XMLValidator.validate(text);
  if (verdict !== true) {
    const cause = printable(verdict.err.msg.slice(0, 300)).replace(
      /^Invalid '\[(.*)\]' found/,
      'These are never closed:$1',
    );
    throw new InputError(`this is not well-formed XML: ${cause}`, { file, line: verdict.err.line });
  }
  let nodes: readonly Node[];
  try {
    nodes = parser.parse(text);
  } catch (error) {
    if (/nested/.test(messageOf(error)))
      throw new InputError(`this is nested more than ${DEEPEST_NESTING} deep`, { file });
    throw new InputError(`this XML cannot be read: ${printable(messageOf(error))}`, { file });
  }
  const [root, extra] = nodes.filter(isElement).map((node) => new XmlElement(node, text, placeOf));
  if (!root) throw new InputError('this file holds no XML element', { file });
  if (extra) throw extra.error(`stands outside <${root.name}>; move it inside`);
  return root;
}
