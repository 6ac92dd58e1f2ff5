import { Operation, Response } from '../../protocol/codes.ts';
import { MtpError } from '../../protocol/errors.ts';
import { operation } from '../../responder/operations/context.ts';
import { param } from '../../responder/operations/operation.ts';
import { anyOf, type BuiltInExtension } from '../built-in-extension.ts';
import { Player } from './player.ts';

const operations = {
  /** MTP 1.1 §D.2.35 */
  Skip: operation(Operation.Skip, {
    params: { steps: { ...param.number, view: (steps) => steps | 0 } },
    run({ steps }, { device }) {
      if (steps === 0) throw new MtpError(Response.InvalidParameter);
      new Player(device).skip(steps | 0);
    },
  }),
};

export const mediaPlayback: BuiltInExtension = {
  implements: anyOf(operations),
  start({ responder }) {
    const player = new Player(responder);
    responder.extensions.addBuiltIn({
      operations,
      checkProperty(code, value) {
        if (!player.allows(code, Number(value))) throw new MtpError(Response.InvalidDevicePropValue);
      },
      onPropertyChange: (code) => player.followChange(code),
      onStoreChange({ change }) {
        if (change.kind === 'removed') player.followRemoval(change.object);
      },
    });
  },
};
