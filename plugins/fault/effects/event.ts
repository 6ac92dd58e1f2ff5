import { eventCodes } from 'mtpsim/plugin';
import type { Effect } from '../effect.ts';
import { strike } from '../offsets.ts';

export const event: Effect = {
  name: 'event',
  usage: 'event=EVENT [params=1,2] [at=OFFSET]',
  summary: "Sends this event, with the transaction's ID, before the operation or at that byte",
  value: 'required',
  takesOffset: true,
  mostParams: 3,
  prepare({ value = '', params, at }) {
    const code = eventCodes.parse(value);
    return (shot, next) => {
      const { connection, transactionId } = shot.transaction;
      return strike(shot, at, () => connection.sendEvent(code, params, transactionId), next);
    };
  },
};
