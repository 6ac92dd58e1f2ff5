import { printError } from '../common/terminal.ts';

const PROGRESS_LINES = 10;

/** A terminal gets one line that is rewritten, and a log gets ten. `text` must hold none of the user's text. */
export function showProgress(text: string, done: number, total: number): void {
  if (process.stderr.isTTY) process.stderr.write(`\r${text}${done === total ? '\n' : ''}`);
  else if (done === total || done % Math.ceil(total / PROGRESS_LINES) === 0) printError(text);
}
