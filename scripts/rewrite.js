import { decode, encode } from '@jridgewell/sourcemap-codec';

/**
 * Replaces text in generated code, and moves the columns of its source map to match. `pattern` is global, and neither a
 * match nor its replacement holds a line end.
 */
export function rewrite({ code, mappings }, pattern, replace) {
  const segments = decode(mappings);
  const lines = code.split('\n').map((line, index) => {
    let shift = 0;
    return line.replace(pattern, (match, ...rest) => {
      const replacement = replace(match);
      const column = rest.find(Number.isInteger) + shift;
      const growth = replacement.length - match.length;
      for (const segment of segments[index] ?? []) if (segment[0] > column) segment[0] += growth;
      shift += growth;
      return replacement;
    });
  });
  return { code: lines.join('\n'), mappings: encode(segments) };
}

/** Puts whole lines in front of generated code. In a source map, a semicolon ends a line. */
export const prepend = ({ code, mappings }, lines) => ({
  code: lines.map((line) => `${line}\n`).join('') + code,
  mappings: ';'.repeat(lines.length) + mappings,
});
