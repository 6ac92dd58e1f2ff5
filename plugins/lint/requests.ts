import { decode, MalformedError, ObjectInfo, Operation, Response } from 'mtpsim/plugin';
import { hex, quote } from '../../src/internal.ts';
import { readable, type Step, type Watcher } from './step.ts';

/** §3.2.5 */
const DATE_TIME =
  /^\d{4}(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])T([01]\d|2[0-3])[0-5]\d[0-5]\d(\.\d)?(Z|[+-]([01]\d|2[0-3])[0-5]\d)?$/;

function checkDataset({ request, signature, dataset, complain }: Step): void {
  if (!dataset || typeof signature?.receives !== 'object') return;
  try {
    decode(signature.receives, dataset);
  } catch (error) {
    if (!(error instanceof MalformedError)) throw error;
    complain('malformed-dataset', `the dataset does not have its layout: ${error.message}`);
    return;
  }
  const info = request.code === Operation.SendObjectInfo ? readable(ObjectInfo, dataset) : undefined;
  const date = [info?.dateCreated, info?.dateModified].find((text) => text && !DATE_TIME.test(text));
  if (date) complain('malformed-dataset', `the date ${quote(date)} is not like YYYYMMDDThhmmss`, '3.2.5');
}

/** The shape of each request by itself. */
export const requestWatcher: Watcher = {
  requested(step) {
    const { request, signature, hasData, complain } = step;
    if (!signature) return;
    const taken = Object.keys(signature.params).length;
    const extra = request.params.findIndex((value, index) => index >= taken && value !== 0);
    if (extra >= 0) {
      const value = hex(request.params[extra] ?? 0);
      complain('unexpected-parameter', `parameter ${extra + 1} is ${value}, but this operation has no such parameter`);
    }
    if (hasData !== (signature.receives !== undefined))
      complain('data-phase', hasData ? 'this operation takes no data' : 'this operation needs a data phase');
    checkDataset(step);
  },

  answered({ verdict, signature, hasData, complain }) {
    const isWrongType = verdict === Response.InvalidDevicePropFormat || verdict === Response.InvalidObjectPropFormat;
    const isUnreadableValue = verdict === Response.InvalidDataset && typeof signature?.receives === 'function';
    if (hasData && (isWrongType || isUnreadableValue))
      complain('malformed-dataset', "a value does not have its property's data type", '3.2.1');
  },
};
