/**
 * The simulator's handles stay the same from one session to the next, which hides the mistake of keeping them. So this
 * follows which handles the initiator has been given. It errs on the side of thinking that it has.
 */
import {
  ALL,
  codec,
  DevicePropDesc,
  type Message,
  ObjectHandles,
  ObjectInfo,
  ObjectPropList,
  Operation,
  param,
  Response,
} from 'mtpsim/plugin';
import { decodeWideObjectInfo } from '../../src/internal.ts';
import { endsSession } from './sessions.ts';
import type { Step, Watcher } from './step.ts';

const MAX_HANDLES = 1_000_000;

const numbersIn = (values: readonly unknown[]): number[] => values.filter((value) => typeof value === 'number');
const loneValue = (step: Step): number[] => (step.sent === 4 ? numbersIn([step.answer(codec.uint32)]) : []);

function parentInObjectInfo(step: Step): number[] {
  const wide = step.answerBytes && decodeWideObjectInfo(step.answerBytes);
  return numbersIn([(wide?.info ?? step.answer(ObjectInfo))?.parentObject]);
}

/** What may be a handle in each answer. Undefined if the answer cannot be read. */
const HANDLES_IN: Readonly<Record<number, (step: Step) => readonly number[] | undefined>> = {
  [Operation.GetObjectHandles]: (step) => step.answer(ObjectHandles),
  [Operation.GetObjectReferences]: (step) => step.answer(ObjectHandles),
  [Operation.GetObjectInfo]: parentInObjectInfo,
  [Operation.GetObjectPropList]: (step) =>
    step.answer(ObjectPropList)?.flatMap(({ handle, value }) => numbersIn([handle, value])),
  [Operation.GetObjectPropValue]: loneValue,
  [Operation.GetDevicePropValue]: loneValue,
  [Operation.GetDevicePropDesc]: (step) => numbersIn([step.answer(DevicePropDesc)?.currentValue]),
};

/** Their responses name an object that they made. */
const MAKERS: readonly number[] = [Operation.SendObjectInfo, Operation.SendObjectPropList, Operation.CopyObject];

export const mayHoldHandles = (code: number): boolean => code in HANDLES_IN;

/** §4.5.1. Nobody knows what a vendor's answer holds. */
const isVendors = (code: number): boolean => code >= 0x9000 && code < 0x9800 && code !== Operation.GetPartialObject64;

export class HandleWatcher implements Watcher {
  /** Undefined once the initiator may know handles that were not seen here. */
  #known: Set<number> | undefined = new Set();
  #deleted = new Set<number>();

  learn(handles: readonly number[] | undefined): void {
    if (!handles || (this.#known?.size ?? 0) + handles.length > MAX_HANDLES) this.#known = undefined;
    for (const handle of handles ?? []) this.#known?.add(handle);
  }

  requested({ request, signature, transaction, complain }: Step): void {
    if (transaction.connection.sessionId === undefined) return;
    const kinds = Object.values(signature?.params ?? {});
    const handles = request.params.filter(
      (value, index) => kinds[index] === param.handle && value !== 0 && value !== ALL,
    );
    for (const handle of handles) {
      if (this.#deleted.has(handle)) complain('stale-handle', `the initiator itself has deleted object ${handle}`);
      else if (this.#known?.has(handle) === false)
        complain('unknown-handle', `the handle ${handle} was not given in this session, and none outlives a session`);
    }
  }

  answered(step: Step, { code: response, params }: Message): void {
    const {
      code,
      params: [first = 0],
    } = step.request;
    if (endsSession(step) || (code === Operation.OpenSession && response === Response.OK)) {
      this.#known = new Set();
      this.#deleted = new Set();
    }
    if (response !== Response.OK) return;
    if (code === Operation.DeleteObject && this.#deleted.size < MAX_HANDLES) this.#deleted.add(first);

    const made = MAKERS.includes(code) ? params : [];
    const read = HANDLES_IN[code]?.(step);
    if (mayHoldHandles(code)) this.learn(read);
    else if (isVendors(code)) this.learn(step.sent > 0 ? undefined : params);
    else this.learn(made);
    // A device that gives a handle out again has made it good.
    const isListing = code === Operation.GetObjectHandles || code === Operation.GetObjectReferences;
    for (const handle of (isListing ? read : made.slice(-1)) ?? []) this.#deleted.delete(handle);
  }
}
