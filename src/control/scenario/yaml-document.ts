/** Parses YAML in time and memory that grow no faster than the file, whatever its nesting and its aliases. */
import { createRequire } from 'node:module';
import type * as Yaml from 'yaml';
import { InputError, type Place } from '../../common/errors.ts';
import { printable, quote } from '../../common/text.ts';

let library: typeof Yaml | undefined;
export function yaml(): typeof Yaml {
  library ??= createRequire(import.meta.url)('yaml') as typeof Yaml;
  return library;
}

export const MAX_YAML_DEPTH = 32;
/** In characters. */
export const MAX_YAML_LENGTH = 2 ** 20;
/** Keys, values, comments and punctuation, each of which takes some hundred bytes while the file is read. */
export const MAX_YAML_TOKENS = 350_000;
/** What a file's aliases stand for, taken together. */
export const MAX_ALIASED_TEXT = 2 ** 20;

export interface YamlDocument {
  readonly contents: Yaml.Node;
  /** What each alias stands for. */
  readonly targets: ReadonlyMap<unknown, Yaml.Node>;
  placeOf(offset: number): Place;
}

type PlaceOf = YamlDocument['placeOf'];

const USE_FOLDER = 'give more content by root or generate';
const QUOTE_STARS = '; put a value that starts with * in quotes';

function adviceFor({ code }: Yaml.YAMLError, line: string): string {
  if (code === 'TAB_AS_INDENT') return '; indent with spaces';
  if (code === 'BAD_ALIAS') return QUOTE_STARS;
  return line.trimStart().startsWith('```') ? '; delete the ``` lines, which belong to Markdown' : '';
}

/** YAML treats a no-break space as a letter, so lines copied from a web page would change meaning or fail to parse. */
const MISPLACED_NO_BREAK_SPACE = /^([\w-]+:|-)?\u00a0/;

function* boundedTokens(text: string, parser: Yaml.Parser, placeOf: PlaceOf): Generator<Yaml.CST.Token> {
  const { CST, Lexer } = yaml();
  const marks: readonly string[] = [CST.DOCUMENT, CST.FLOW_END, CST.SCALAR];
  let count = 0;
  for (const lexeme of new Lexer().lex(text)) {
    if (lexeme.trim() !== '' && !marks.includes(lexeme) && ++count > MAX_YAML_TOKENS)
      throw new InputError(
        `a scenario holds up to ${MAX_YAML_TOKENS} keys, values and signs; ${USE_FOLDER}`,
        placeOf(parser.offset),
      );
    // A block of text starts with its indent, so only bare words are judged.
    if (MISPLACED_NO_BREAK_SPACE.test(lexeme))
      throw new InputError('this line has a no-break space where YAML needs a plain one', placeOf(parser.offset));
    for (const token of parser.next(lexeme)) {
      yield token;
      // Only the first error is shown.
      if (token.type === 'error') return;
    }
    if (parser.stack.filter(CST.isCollection).length > MAX_YAML_DEPTH)
      throw new InputError(`this is nested more than ${MAX_YAML_DEPTH} deep`, placeOf(parser.offset));
  }
  yield* parser.end();
}

/** In one pass, where the library would search the whole document for each alias. */
function resolveAliases(document: Yaml.Document, placeOf: PlaceOf): YamlDocument['targets'] {
  const { isAlias, visit } = yaml();
  const anchors = new Map<string, Yaml.Node>();
  const targets = new Map<unknown, Yaml.Node>();
  /** The length of each anchored node's text, with the aliases inside it written out. */
  const lengths = new Map<unknown, number>();
  let total = 0;
  visit(document, {
    Node(_key, node, ancestors) {
      const [start = 0, end = 0] = node.range ?? [];
      if (!isAlias(node)) {
        if (!node.anchor) return;
        anchors.set(node.anchor, node);
        lengths.set(node, end - start);
        return;
      }
      const refusal = (cause: string): InputError =>
        new InputError(`${quote(`*${node.source}`)} ${cause}`, placeOf(start));
      const target = anchors.get(node.source);
      if (!target) throw refusal(`refers to nothing${QUOTE_STARS}`);
      if (ancestors.includes(target)) throw refusal('refers to what it is part of');
      const length = lengths.get(target) ?? 0;
      total += length;
      if (total > MAX_ALIASED_TEXT)
        throw refusal(`is one alias too many; together they may stand for ${MAX_ALIASED_TEXT} characters`);
      for (const each of ancestors) if (lengths.has(each)) lengths.set(each, (lengths.get(each) ?? 0) + length);
      targets.set(node, target);
    },
  });
  return targets;
}

/** The library creates an Error for every mistake in a file, and their stack traces could fill the heap. */
function withoutStackTraces<Value>(work: () => Value): Value {
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 0;
  try {
    return work();
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
  }
}

export function readYamlDocument(text: string, file: string): YamlDocument {
  if (text.length > MAX_YAML_LENGTH)
    throw new InputError(`a scenario holds up to ${MAX_YAML_LENGTH} characters; ${USE_FOLDER}`, {
      file,
    });
  const { Composer, LineCounter, Parser } = yaml();
  const lineCounter = new LineCounter();
  lineCounter.addNewLine(0);
  const placeOf: PlaceOf = (offset) => ({ file, line: lineCounter.linePos(offset).line });
  const tokens = boundedTokens(text, new Parser(lineCounter.addNewLine), placeOf);
  // The library compares each key with every other, so a repeated one is found when the keys are read.
  const composer = new Composer({ schema: 'failsafe', uniqueKeys: false });
  const { document, second } = withoutStackTraces(() => {
    const [document, second] = composer.compose(tokens, true, text.length);
    return { document, second };
  });
  const [error] = document?.errors ?? [];
  if (error) {
    const place = placeOf(error.pos[0]);
    const advice = adviceFor(error, text.split('\n')[(place.line ?? 1) - 1] ?? '');
    throw new InputError(`this is not valid YAML: ${printable(error.message.slice(0, 200))}${advice}`, place);
  }
  if (second) throw new InputError('a second document starts here; keep one in a file', placeOf(second.range[0]));
  if (!document?.contents) throw new InputError('this file is empty', { file });
  return { contents: document.contents, targets: resolveAliases(document, placeOf), placeOf };
}
