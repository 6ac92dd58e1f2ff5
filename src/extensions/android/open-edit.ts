import { Operation, Response } from '../../protocol/codes.ts';
import { MtpError } from '../../protocol/errors.ts';
import { joinHalves, type Message } from '../../protocol/messages.ts';
import { Edit } from '../../store/write/edit.ts';

interface Range {
  readonly start: number;
  readonly end: number;
}

/** An edit between BeginEditObject and its end. It tracks whether any of the initiator's writes is missing. */
export class OpenEdit extends Edit {
  /** Whether it behaves as if each write went straight into the file. */
  isInPlace = false;
  /** The ranges of failed writes that no later write has covered. */
  #unwritten: Range[] = [];
  #hasFailedTruncation = false;

  get isComplete(): boolean {
    return this.#unwritten.length === 0 && !this.#hasFailedTruncation;
  }

  /** Ends an edit whose session has ended under it. */
  cutShort(): void {
    try {
      if (this.isInPlace) this.commit(undefined);
    } catch (error) {
      // The file has gone or been replaced, and the writes with it.
      if (!(error instanceof MtpError)) throw error;
    } finally {
      this.abandon();
    }
  }

  /** Call with every outcome, also of a request that a fault answered or that was cancelled before its data. */
  noteOutcome({ code, params: [, low = 0, high = 0, length = 0] }: Message, response: number): void {
    const hasFailed = response !== Response.OK;
    if (code === Operation.TruncateObject) this.#hasFailedTruncation = hasFailed;
    if (code !== Operation.SendPartialObject) return;
    const from = joinHalves(high, low);
    const to = from + length;
    this.#unwritten = this.#unwritten
      .flatMap(({ start, end }) => [
        { start, end: Math.min(end, from) },
        { start: Math.max(start, to), end },
      ])
      .concat(hasFailed ? [{ start: from, end: to }] : [])
      .filter(({ start, end }) => start < end);
  }
}
