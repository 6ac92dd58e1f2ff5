/** Strict mode. It only watches: the device answers just as it would without it. */
import { command, Endpoint, type Plugin, type PluginConnection, plugin } from 'mtpsim/plugin';
import { Conversation, WIRE_RULES } from './conversation.ts';
import { Findings } from './findings.ts';

export type { Finding } from './findings.ts';

export const lintPlugin: Plugin = plugin('lint', (device) => {
  const findings = new Findings();
  const conversations = new Map<number, Conversation>();
  const onUsb = new Set<Conversation>();
  const of = ({ id }: PluginConnection): Conversation | undefined => conversations.get(id);

  device.on('attach', ({ id, packetSize }) => {
    const conversation = new Conversation(device, findings);
    conversations.set(id, conversation);
    if (packetSize !== undefined) onUsb.add(conversation);
  });
  device.on('detach', (connection) => {
    const conversation = of(connection);
    if (conversation) onUsb.delete(conversation);
    conversations.delete(connection.id);
  });
  device.on('request', (record, transaction) => of(transaction.connection)?.request(record, transaction));
  device.on('received', (bytes, { connection }) => of(connection)?.received(bytes.length));
  device.on('frame', (frame, { connection }) => of(connection)?.sent(frame));
  device.on('event', ({ connection, params }) => conversations.get(connection)?.handles.learn(params));
  device.on('irregularity', (irregularity, connection) => {
    const rule = WIRE_RULES[irregularity.kind];
    if (connection) of(connection)?.irregular(irregularity, connection.id);
    else if (rule) findings.add(rule, irregularity.cause, {});
  });
  device.on('usb', ({ endpoint }, result) => {
    if (endpoint === Endpoint.BulkOut && result && result.status !== 'ok')
      for (const { sessions } of onUsb) sessions.loseCount();
  });

  device.addChecks(() => findings.checks);
  device.addCommand(
    command({ name: 'findings', summary: "List the initiator's mistakes so far", run: () => findings.list }),
  );
});
