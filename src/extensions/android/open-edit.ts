import { Operation, Response } from '../../protocol/codes.ts';
import { joinHalves, type Message } from '../../protocol/messages.ts';
import { Edit } from '../../store/write/edit.ts';

interface Range {
  readonly start: number;
  readonly end: number;
}

/** An edit between BeginEditObject and its end. It tracks whether any of the initiator's writes is missing. */
export class OpenEdit extends Edit {
  /** The ranges of failed writes that no later write has covered. */
  #unwritten: Range[] = [];
  #hasFailedTruncation = false;

  get isComplete(): boolean {
    return this.#unwritten.length === 0 && !this.#hasFailedTruncation;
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
