// A user's plug-in that uses every hook, and every member of a device, a transaction and a connection.
import assert from 'node:assert/strict';
import {
  argument,
  BYTES,
  type Codec,
  codec,
  collect,
  command,
  Event,
  type Frame,
  MtpError,
  type Notices,
  Operation,
  operation,
  type PluginDevice,
  type PluginTransaction,
  param,
  parseInteger,
  plugin,
  Response,
  sizeOf,
  toStream,
  type Undo,
} from 'mtpsim/plugin';

/** What the plug-in has seen, by notice or hook. */
export const seen: Partial<Record<keyof Notices | 'stop' | 'random', unknown[]>> = {};
const note = (name: keyof typeof seen, value: unknown) => {
  seen[name] = [...(seen[name] ?? []), value];
};

function watch(device: PluginDevice) {
  device.on('attach', ({ id, transport, peer, packetSize, port }) =>
    note('attach', [id, transport, typeof peer, packetSize, port?.packetSize]),
  );
  device.on('detach', ({ id }) => note('detach', id));
  device.on('request', (record, { operation }) => note('request', [record.operation, operation]));
  device.on('received', (bytes) => note('received', String(Buffer.from(bytes))));
  device.on('frame', ({ kind }) => note('frame', kind));
  device.on('cancel', ({ operation }) => note('cancel', operation));
  device.on('transaction', ({ injected, remarks }) => note('transaction', [injected, remarks]));
  device.on('decoded', (record) => note('decoded', record.arguments));
  device.on('event', ({ code }) => note('event', code));
  device.on('change', ({ kind }) => note('change', kind));
  device.on('irregularity', ({ kind }) => note('irregularity', kind));
  device.on('usb', ({ endpoint }, result, { transport }) => note('usb', [endpoint, result?.status, transport]));
  device.on('plug', ({ address }) => note('plug', typeof address));
  device.on('testInterface', (isOn) => note('testInterface', [isOn, device.hasTestInterface]));
  device.on('reset', () => note('reset', true));
  device.on('restored', (afterwards) => afterwards(() => note('restored', true)));
  device.onStop(() => note('stop', true));
}

/** A codec of the plug-in's own: a length byte, and then ASCII. */
const shortText: Codec<string> = {
  write(writer, text) {
    writer.uint(1, text.length);
    writer.bytes(Buffer.from(text));
  },
  read: (reader) => String(reader.bytes(reader.uint(1))),
  view: (text) => text,
};

function addOperations(device: PluginDevice) {
  device.addOperation(
    'Describe',
    operation(0x9001, {
      params: { handle: param.handle },
      sends: codec.dataset({ size: codec.uint16, path: shortText }),
      answers: (sent) => [sizeOf(sent) ?? 0],
      run({ handle }, { transaction }) {
        const object = device.object(handle);
        if (!object) throw new MtpError(Response.InvalidObjectHandle);
        assert.deepEqual(object, device.object(transaction.path ?? ''));
        return { size: object.size, path: object.path };
      },
    }),
  );
  device.addOperation(
    'Overwrite',
    operation(0x9002, {
      params: { handle: param.handle },
      receives: BYTES,
      run: ({ handle }, _, received) => device.overwrite(handle, received),
    }),
  );
  device.addOperation(
    'Sum',
    operation(0x9003, {
      params: { width: param.number },
      receives: ({ width }: { readonly width: number }) => codec.array(width === 1 ? codec.uint8 : codec.uint16),
      malformed: Response.InvalidParameter,
      needsSession: false,
      run: (_, __, numbers) => [numbers.reduce((sum, each) => sum + each, 0)],
    }),
  );
  device.addOperation(
    'Hang',
    operation(0x9004, {
      sends: BYTES,
      run: (_, { signal }) =>
        new Promise<never>((_, reject) => signal.addEventListener('abort', () => reject(signal.reason))),
    }),
  );
}

function alterDownload(transaction: PluginTransaction) {
  transaction.mark('upper case');
  transaction.remark(`${transaction.path} in session ${transaction.connection.sessionId}`);
  assert.deepEqual([transaction.marks, transaction.signal.aborted], [['upper case'], false]);
  transaction.alterWire(async function* (frames): AsyncGenerator<Frame> {
    for await (const frame of frames) yield frame.kind === 'response' ? { ...frame, params: [42] } : frame;
  });
  transaction.afterwards(() => transaction.connection.sendEvent(0xc002, [2], transaction.transactionId));
}

function intercept(device: PluginDevice) {
  device.intercept(async (transaction, next) => {
    const { code, params, connection } = transaction;
    if (code === Operation.DeleteObject) return { code: Response.ObjectWriteProtected, params: [1] };
    if (code === Operation.ResetDevice) connection.stall();
    if (code === Operation.PowerDown) connection.disconnect();
    if (code === Operation.GetObjectInfo && params[0] === 1000) transaction.params = [1];
    if (code === Operation.SendObject && transaction.data)
      transaction.data = (await collect(transaction.data, 100))?.toReversed();
    if (code !== Operation.GetObject) return next();

    alterDownload(transaction);
    const reply = await next();
    if (!reply.data) return reply;
    const { size, chunks } = toStream(reply.data);
    async function* upperCase() {
      for await (const chunk of chunks) yield Buffer.from(String(Buffer.from(chunk)).toUpperCase());
    }
    return { ...reply, data: { size, chunks: upperCase() } };
  });
  device.filterEvents((event) =>
    event.code === Event.ObjectRemoved ? null : { ...event, params: [...event.params, 9] },
  );
  device.interceptUsb((transfer, next) =>
    transfer.setup?.request === 0x77 ? { status: 'ok', data: Uint8Array.of(7), length: 1 } : next(transfer),
  );
  device.alterUsb((behaviour) => ({ ...behaviour, interfaceClass: [0xfe, 1, 2] }));
}

export default plugin('released', async (device) => {
  watch(device);
  addOperations(device);
  intercept(device);
  device.addMethod('Echo', 'Repeat', ({ inputs }) => ({ Text: String(inputs.Text).repeat(Number(inputs.Times)) }));
  device.addChecks(() => [{ group: 'released', name: 'is loaded', status: 'passed' }]);
  device.addCommand(
    command({
      name: 'poke',
      summary: 'Send an event, and give new handles',
      arguments: {
        number: argument.required(parseInteger),
        word: argument.optional(),
        label: argument.named(),
        renumber: argument.flag(),
        rest: argument.rest(),
      },
      async run(values, caller) {
        device.sendEvent(0xc001, [values.number]);
        if (values.renumber) device.renumberObjects();
        return { ...values, text: await device.command('get', { property: 'DeviceFriendlyName' }, caller) };
      },
    }),
  );
  const undo: Undo = device.intercept(() => ({ code: Response.GeneralError }));
  undo();

  assert.ok(device.operations.includes(0x9001) && !device.profile.operations.includes(0x9001));
  assert.equal(device.operationCode('Describe'), 0x9001);
  assert.equal(device.operationSignature(0x9002)?.receives, BYTES);
  device.validateCommand('poke 1');
  assert.throws(() => device.validateCommand('poke'));
  note('random', [device.random(), device.random()]);
  await device.clock.sleep(0, new AbortController().signal);
  device.publish('loadedAt', device.clock.now());
  device.warn('a warning');
});
