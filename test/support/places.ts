import { readFileSync } from 'node:fs';

/** Where `text` first occurs in a file, in the form of a stack trace: `FILE:LINE:COLUMN`. */
export function placeOf(file: string, text: string): string {
  const lines = readFileSync(file, 'utf8').split('\n');
  const index = lines.findIndex((line) => line.includes(text));
  if (index < 0) throw new Error(`${file} does not hold ${text}`);
  return `${file}:${index + 1}:${lines[index]!.indexOf(text) + 1}`;
}
