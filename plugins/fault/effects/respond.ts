import { type FaultEffect, MtpError } from 'mtpsim/plugin';
import { withActionAt, wrapData } from '../offsets.ts';

export const respond: FaultEffect = {
  name: 'respond',
  usage: 'respond=RESPONSE [params=1,2] [at=OFFSET]',
  summary: 'Answers with this response instead of running the operation. With at, the operation fails at that byte',
  value: 'required',
  takesOffset: true,
  maxParams: 5,
  prepare({ value = '', params, at }, device) {
    const code = device.responseCode(value);
    return async (fault, next) => {
      if (at === undefined) return fault.fire() ? { code, params } : next();
      const fail = (): void => {
        if (fault.fire()) throw new MtpError(code, params);
      };
      return wrapData(fault, (data) => withActionAt(data, at, fail), next);
    };
  },
};
