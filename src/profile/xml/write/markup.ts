/** XML as indented lines, in which any text stays text. */
import { printable } from '../../../common/text.ts';
import { escapeForbidden } from '../escapes.ts';

export type Lines = readonly string[];

/** An attribute that is undefined is left out. */
export type Attributes = Readonly<Record<string, string | number | undefined>>;

const WIDTH = 108;
const ENTITIES: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

/** Characters that cannot be seen, or that an editor or a parser would change, are written as references. */
const escapeText = (text: string): string =>
  escapeForbidden(text).replace(
    /[&<>"\p{Cc}\p{Cf}\u2028\u2029]|[^\S ]/gu,
    (character) => ENTITIES[character] ?? `&#x${character.codePointAt(0)?.toString(16).toUpperCase()};`,
  );

function opening(name: string, attributes: Attributes): string {
  const stated = Object.entries(attributes).filter(([, value]) => value !== undefined);
  return `<${name}${stated.map(([key, value]) => ` ${key}="${escapeText(String(value))}"`).join('')}`;
}

const indent = (lines: Lines): string[] => lines.map((line) => line && `  ${line}`);

export function element(name: string, attributes: Attributes = {}, children: Lines = []): Lines {
  const start = opening(name, attributes);
  if (children.length === 0) return [`${start}/>`];
  const oneLine = children.length === 1 ? `${start}>${children[0]}</${name}>` : undefined;
  return oneLine && oneLine.length <= WIDTH ? [oneLine] : [`${start}>`, ...indent(children), `</${name}>`];
}

/** On one line however long, so that no white space joins the text. */
export const textElement = (name: string, text: string): string => `<${name}>${escapeText(text)}</${name}>`;

/** An element that holds others, each on a line of its own. It is left out when there are none. */
export const group = (name: string, attributes: Attributes, children: Lines): Lines =>
  children.length > 0 ? [`${opening(name, attributes)}>`, ...indent(children), `</${name}>`] : [];

function wrap(words: readonly string[]): string[] {
  const lines: string[] = [];
  for (const word of words) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + word.length < WIDTH) lines[lines.length - 1] = `${last} ${word}`;
    else lines.push(word);
  }
  return lines;
}

export const wordsElement = (name: string, words: readonly string[], attributes: Attributes = {}): Lines =>
  element(name, attributes, wrap(words.map(escapeText)));

/** A comment has no escapes, so whatever could end it or pass for markup is spaced out. */
export function comment(paragraphs: readonly string[]): Lines {
  const lines = paragraphs.flatMap((paragraph) => {
    const safe = printable(paragraph)
      .replace(/-(?=-)/g, '- ')
      .replaceAll('<!', '< !')
      .replace(/[\ufffe\uffff]/g, '?');
    return wrap(safe.split(' ')).map((line, index) => (index === 0 ? `* ${line}` : `  ${line}`));
  });
  return lines.length > 0 ? ['<!--', ...indent(lines), '-->'] : [];
}
