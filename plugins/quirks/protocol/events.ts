import { ALL, Event, NO_TRANSACTION, Operation, type Quirk, Response } from 'mtpsim/plugin';
import { onOperations } from '../interceptors.ts';

export const EVENT_QUIRKS: readonly Quirk[] = [
  {
    name: 'capture-event-missing',
    summary: 'A capture produces no proper ObjectAdded. Chosen: none at all, for the session that asked for it.',
    seenOn: ['Nikon Coolpix cameras'],
    start: () => ({
      // Only a capture's ObjectAdded belongs to a transaction.
      filterEvents: (event) =>
        event.code === Event.ObjectAdded && event.transactionId !== NO_TRANSACTION ? null : event,
    }),
  },
  {
    name: 'capture-complete-missing',
    summary: 'A capture produces no CaptureComplete.',
    seenOn: ['Nikon Coolpix cameras', 'Leica cameras'],
    start: () => ({ filterEvents: (event) => (event.code === Event.CaptureComplete ? null : event) }),
  },
  {
    name: 'delete-echoes-event',
    summary: "The host's own DeleteObject causes ObjectRemoved. Chosen: one event, for the handle that it named.",
    seenOn: ['Canon cameras'],
    start: (context) => ({
      intercept: onOperations(context, [Operation.DeleteObject], async (transaction, next) => {
        const [handle = 0] = transaction.params;
        const reply = await next();
        if (reply.code !== Response.OK || handle === ALL) return reply;
        context.mark(transaction);
        transaction.afterwards(() => transaction.connection.sendEvent(Event.ObjectRemoved, [handle]));
        return reply;
      }),
    }),
  },
];
