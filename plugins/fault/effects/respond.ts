import { MtpError, responseCodes } from 'mtpsim/plugin';
import type { Effect } from '../effect.ts';
import { interrupted, wrapData } from '../offsets.ts';

export const respond: Effect = {
  name: 'respond',
  usage: 'respond=RESPONSE [params=1,2] [at=OFFSET]',
  summary: 'Answers with this response instead of running the operation. With at, the operation fails at that byte',
  value: 'required',
  takesOffset: true,
  mostParams: 5,
  prepare({ value = '', params, at }) {
    const code = responseCodes.parse(value);
    return async (shot, next) => {
      if (at === undefined) return shot.fire() ? { code, params } : next();
      const fail = (): void => {
        if (shot.fire()) throw new MtpError(code, params);
      };
      return wrapData(shot, (data) => interrupted(data, at, fail), next);
    };
  },
};
