import { Operation, type Quirk, Response } from 'mtpsim/plugin';
import { markedReply, onOperations, refuse } from '../interceptors.ts';
import { perLink } from '../per-link.ts';

const DEADLINE_SECONDS = 5;

export const SESSION_QUIRKS: readonly Quirk[] = [
  {
    name: 'open-session-deadline',
    summary: `It goes silent unless a session is opened within 3 to 7 seconds of the next time it is plugged in. Chosen: ${DEADLINE_SECONDS} seconds.`,
    seenOn: ['older Samsung Galaxy phones', 'Android 2.3'],
    start(context) {
      const { device } = context;
      const link = perLink(() => ({ deadline: Number.POSITIVE_INFINITY }));
      const arm = (state: { deadline: number }): void => {
        state.deadline = device.clock.now() + DEADLINE_SECONDS * 1000;
      };
      context.onSwitchOff(device.on('plug', (port) => arm(link(port))));
      context.onSwitchOff(device.on('attach', (connection) => connection.port ?? arm(link(connection))));
      return {
        async intercept(transaction, next) {
          const state = link(transaction.connection);
          if (device.clock.now() > state.deadline) await context.hang(transaction);
          transaction.signal.throwIfAborted();
          const reply = await next();
          if (transaction.connection.sessionId !== undefined) state.deadline = Number.POSITIVE_INFINITY;
          return reply;
        },
      };
    },
  },
  {
    name: 'close-reply-tid-zero',
    summary: 'The response to CloseSession has transaction ID 0.',
    seenOn: ['Leica cameras'],
    start: (context) => ({
      intercept: onOperations(context, [Operation.CloseSession], (transaction, next) => {
        context.mark(transaction);
        transaction.alterWire(async function* (frames) {
          for await (const frame of frames) yield frame.kind === 'response' ? { ...frame, transactionId: 0 } : frame;
        });
        return next();
      }),
    }),
  },
  {
    name: 'dead-after-close',
    summary:
      'After CloseSession, later requests get errors or the device leaves MTP mode. Chosen: every request gets General_Error until it is replugged.',
    seenOn: ['Canon EOS 80D', 'Canon EOS 5D Mark IV', 'other Canon models from 2016 on', 'Teenage Engineering TP-7'],
    start(context) {
      const link = perLink(() => ({ isDead: false }));
      return {
        async intercept(transaction, next) {
          const state = link(transaction.connection);
          if (state.isDead) return markedReply(context, transaction, Response.GeneralError);
          const reply = await next();
          state.isDead = transaction.code === Operation.CloseSession && reply.code === Response.OK;
          return reply;
        },
      };
    },
  },
  {
    name: 'strict-open-tid',
    summary: 'OpenSession is refused unless its transaction ID is 0. Chosen: Invalid_TransactionID.',
    seenOn: ['Amazon Kindle Paperwhite'],
    start: (context) => ({
      intercept: refuse(
        context,
        [Operation.OpenSession],
        Response.InvalidTransactionID,
        ({ transactionId }) => transactionId !== 0,
      ),
    }),
  },
];
