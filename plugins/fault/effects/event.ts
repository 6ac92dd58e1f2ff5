import type { FaultEffect } from 'mtpsim/plugin';
import { fireAt } from '../offsets.ts';

export const event: FaultEffect = {
  name: 'event',
  usage: 'event=EVENT [params=1,2] [at=OFFSET]',
  summary: "Sends this event, with the transaction's ID, before the operation or at that byte",
  value: 'required',
  takesOffset: true,
  maxParams: 3,
  prepare({ value = '', params, at }, device) {
    const code = device.eventCode(value);
    return (fault, next) => {
      const { connection, transactionId } = fault.transaction;
      return fireAt(fault, at, () => connection.sendEvent(code, params, transactionId), next);
    };
  },
};
