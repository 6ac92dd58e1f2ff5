/**
 * XML text as a tree of plain nodes. The tokenizer reports offsets and keeps nothing, so each limit is checked before
 * its memory is spent. It also accepts any text, so this file checks that the XML is well-formed.
 */

import { createRequire } from 'node:module';
import type * as Htmlparser from 'htmlparser2';
import { InputError } from '../../common/errors.ts';
import { countMatches, replace } from '../../common/long-text.ts';
import { quote } from '../../common/text.ts';
import { unescapeForbidden } from './escapes.ts';

/** Shipped profiles are parsed by the build, so most starts never need it. */
let library: typeof Htmlparser | undefined;
function htmlparser(): typeof Htmlparser {
  library ??= createRequire(import.meta.url)('htmlparser2') as typeof Htmlparser;
  return library;
}

export const MAX_XML_DEPTH = 32;
export const MAX_TAGS = 500_000;
export const MAX_ATTRIBUTES = 1_200_000;
export const MAX_ATTRIBUTES_IN_TAG = 100;
/** Of one attribute or one element's text. A MiB of bytes takes three in hex. */
export const MAX_XML_TEXT = 4 * 2 ** 20;

export interface XmlNode {
  readonly name: string;
  readonly line: number;
  /** Where its name starts in the file. */
  readonly offset: number;
  /** Names and values in turn: an array for each pair would take three times the memory. */
  attributes: readonly string[];
  children: XmlNode[] | undefined;
  text: string;
}

const NAME = /^[\p{L}_:][\p{L}\p{M}\p{N}_:.\u00b7-]{0,255}$/u;
const DECLARATION = /^(DOCTYPE|ELEMENT|ATTLIST|NOTATION)\s/;
const REFERENCE = /&(?:#x([\da-f]+)|#(\d+)|(\w+));/gi;
const ENTITIES: Readonly<Record<string, string>> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };
const NO_ATTRIBUTES: readonly string[] = [];

class TreeBuilder implements Htmlparser.TokenizerCallbacks {
  readonly roots: XmlNode[] = [];
  readonly #source: string;
  readonly #file: string;
  readonly #open: XmlNode[] = [];
  /** Of the tag that is being read. */
  #attributes: string[] = [];
  #value = '';
  #attributeCount = 0;
  #hasDoctype = false;
  #line = 1;
  #lineEnd: number;

  constructor(source: string, file: string) {
    this.#source = source;
    this.#file = file;
    this.#lineEnd = source.indexOf('\n');
  }

  onopentagname(start: number, end: number): void {
    const name = this.#name(start, end);
    if (this.#open.length > MAX_XML_DEPTH)
      throw new InputError(`this is nested more than ${MAX_XML_DEPTH} deep`, { file: this.#file });
    const line = this.#lineAt(start);
    const node: XmlNode = { name, line, offset: start, attributes: NO_ATTRIBUTES, children: undefined, text: '' };
    const parent = this.#open.at(-1);
    if (parent?.children) parent.children.push(node);
    else if (parent) parent.children = [node];
    else this.roots.push(node);
    this.#open.push(node);
  }

  onattribname(start: number, end: number): void {
    const name = this.#name(start, end);
    if (this.#attributes.length === 2 * MAX_ATTRIBUTES_IN_TAG)
      throw this.error(`this tag has more than ${MAX_ATTRIBUTES_IN_TAG} attributes`, start);
    if (++this.#attributeCount > MAX_ATTRIBUTES)
      throw this.error(`this file has more than ${MAX_ATTRIBUTES} attributes; is it the right one?`, start);
    this.#attributes.push(name);
    this.#value = '';
  }

  /** XML 1.0 §3.3.3: a tab or a line end in an attribute is a space, unless it is written as a reference. */
  onattribdata(start: number, end: number): void {
    this.#requireRoom(end - start, start);
    this.#value = this.#resolve(replace(this.#source.slice(start, end), /[\t\n]/g, ' '), start);
  }

  onattribend(quoting: Htmlparser.QuoteType, end: number): void {
    const { QuoteType } = htmlparser();
    if (quoting !== QuoteType.Double && quoting !== QuoteType.Single) {
      const name = this.#attributes.at(-1);
      throw this.#malformed(`the attribute ${name} needs a value in straight quotes, as in ${name}="…"`, end);
    }
    this.#attributes.push(this.#value);
  }

  onopentagend(): void {
    const node = this.#open.at(-1);
    if (!node || this.#attributes.length === 0) return;
    // The copy has no spare capacity.
    node.attributes = this.#attributes.slice();
    this.#attributes = [];
  }

  onselfclosingtag(): void {
    this.onopentagend();
    this.#open.pop();
  }

  onclosetag(start: number, end: number): void {
    const name = this.#name(start, end);
    const node = this.#open.pop();
    if (!node) throw this.#malformed(`</${name}> closes nothing`, start);
    if (node.name !== name)
      throw this.#malformed(`<${node.name}> on line ${node.line} must be closed before </${name}>`, start);
    if (!/^\s*>/.test(this.#source.slice(end))) throw this.#malformed(`</${name} lacks its >`, start);
  }

  ontext(start: number, end: number): void {
    const text = this.#source.slice(start, end);
    if (this.#open.length > 0) {
      const stray = text.search(/<|&(?!#?\w+;)/);
      if (stray >= 0)
        throw this.#malformed(`write ${text[stray]} as ${text[stray] === '<' ? '&lt;' : '&amp;'}`, start + stray);
      this.#addText(this.#resolve(text, start), start);
      return;
    }
    // The tokenizer takes the end of a DOCTYPE's inner declarations for text.
    const stray = text.search(this.#hasDoctype && this.roots.length === 0 ? /[^\s\]>]/ : /\S/);
    if (stray >= 0) throw this.#malformed(`${quote(text.trim())} stands outside the root element`, start + stray);
  }

  oncdata(start: number, end: number, endLength: number): void {
    this.#addText(this.#source.slice(start, end - endLength), start);
  }

  ondeclaration(start: number, end: number): void {
    const text = this.#source.slice(start, end);
    if (this.roots.length > 0 || !DECLARATION.test(text))
      throw this.#malformed(`${quote(`<!${text}>`)} is no comment; write it like <!-- … -->`, start);
    this.#hasDoctype = true;
  }

  /** The tokenizer ends one at any `>`, which would hide an element that has a stray `?`. */
  onprocessinginstruction(start: number, end: number): void {
    const text = this.#source.slice(start, end);
    if (!text.endsWith('?') && !/^xml\s/i.test(text))
      throw this.#malformed(`${quote(`<?${text}>`)} must end in ?>`, start);
  }

  onend(): void {
    const node = this.#open.at(-1);
    if (node) throw this.#malformed(`<${node.name}> on line ${node.line} is never closed`, this.#source.length - 1);
  }

  oncomment(): void {}
  onattribentity(): void {}
  ontextentity(): void {}

  error(message: string, offset: number): InputError {
    return new InputError(message, { file: this.#file, line: this.#lineAt(offset) });
  }

  #malformed(cause: string, offset: number): InputError {
    return this.error(`this is not well-formed XML: ${cause}`, offset);
  }

  /** Offsets come in document order, so each search goes on from the last. */
  #lineAt(offset: number): number {
    for (; this.#lineEnd >= 0 && this.#lineEnd < offset; this.#line++)
      this.#lineEnd = this.#source.indexOf('\n', this.#lineEnd + 1);
    return this.#line;
  }

  #name(start: number, end: number): string {
    const name = this.#source.slice(start, end);
    if (NAME.test(name)) return name;
    const advice = name.includes('<') ? '; the tag before it lacks its >' : '';
    throw this.#malformed(`${quote(name)} is not a name${advice}`, start);
  }

  #addText(text: string, offset: number): void {
    const node = this.#open.at(-1);
    // Text is trimmed when it is read, so the indents between children need not be kept.
    if (!node || (node.text === '' && text.trim() === '')) return;
    this.#requireRoom(node.text.length + text.length, offset);
    node.text += text;
  }

  #requireRoom(length: number, offset: number): void {
    if (length > MAX_XML_TEXT) throw this.error(`this value is longer than ${MAX_XML_TEXT} characters`, offset);
  }

  #resolve(text: string, offset: number): string {
    const resolved = replace(text, REFERENCE, ([reference, inHex, inDecimal, name]) => {
      const codePoint = inHex ? Number.parseInt(inHex, 16) : Number(inDecimal);
      if (codePoint > 0 && codePoint <= 0x10ffff) return String.fromCodePoint(codePoint);
      if (name && Object.hasOwn(ENTITIES, name)) return ENTITIES[name] ?? '';
      throw this.error(`${quote(reference)} is not an XML reference; type the character itself, or & as &amp;`, offset);
    });
    return unescapeForbidden(resolved);
  }
}

/** The elements at the top of the file. */
export function parseNodes(source: string, file: string): XmlNode[] {
  const builder = new TreeBuilder(source, file);
  const entity = source.search(/<!ENTITY/i);
  if (entity >= 0) throw builder.error('entity declarations are not read; write the text in place', entity);
  // The XML declaration is no tag.
  if (countMatches(source, /<(?!\?xml\s)/g) > MAX_TAGS)
    throw new InputError(`this file has more than ${MAX_TAGS} tags; is it the right one?`, { file });
  const tokenizer = new (htmlparser().Tokenizer)({ xmlMode: true, decodeEntities: false }, builder);
  tokenizer.write(source);
  tokenizer.end();
  return builder.roots;
}
