/**
 * All text for the user is printed here, so that no control character in it reaches a terminal, whoever wrote it. A
 * lint rule keeps `console` out of the other files. Line ends pass, so give a user's text to `quote` or `printable`
 * where it must stay on one line. JSON keeps its meaning, as the escapes are JSON's own.
 */
import { printableLines } from './text.ts';

export const print = (text: string): void => console.log(printableLines(text));

export const printError = (text: string): void => console.error(printableLines(text));
