/** A USB/IP client with as much of WebUSB's interface as the initiator needs. It shares no code with the server. */
import { once } from 'node:events';
import { connect, type Socket } from 'node:net';

const EPIPE = -32;
const [NO_BYTES, NO_SETUP] = [Buffer.alloc(0), Buffer.alloc(8)];
const TYPES = { standard: 0x00, class: 0x20, vendor: 0x40 };
const RECIPIENTS = { device: 0, interface: 1, endpoint: 2, other: 3 };

/** Reads exact counts, and throws once the server has hung up. */
function readerOf(socket: Socket) {
  const chunks = socket[Symbol.asyncIterator]();
  let held = NO_BYTES;
  return async (count: number) => {
    while (held.length < count) {
      const { value, done } = await chunks.next();
      if (done) throw new Error('the device has left the bus');
      held = Buffer.concat([held, value]);
    }
    const taken = held.subarray(0, count);
    held = held.subarray(count);
    return taken;
  };
}

function setupPacket(
  { requestType, recipient, request, value, index }: USBControlTransferParameters,
  isIn: boolean,
  length: number,
) {
  const setup = Buffer.of((isIn ? 0x80 : 0) | TYPES[requestType] | RECIPIENTS[recipient], request, 0, 0, 0, 0, 0, 0);
  for (const [at, word] of [value, index, length].entries()) setup.writeUInt16LE(word, 2 + 2 * at);
  return setup;
}

function parseConfiguration(bytes: Buffer) {
  const interfaces = [];
  for (let at = 0; at < bytes.length; at += bytes[at]) {
    const [, type, number, attributes, , interfaceClass] = bytes.subarray(at);
    if (type === 4) interfaces.push({ interfaceNumber: number, alternates: [{ interfaceClass, endpoints: [] }] });
    if (type !== 5) continue;
    interfaces.at(-1).alternates[0].endpoints.push({
      endpointNumber: number & 0x0f,
      direction: number & 0x80 ? 'in' : 'out',
      type: ['control', 'isochronous', 'bulk', 'interrupt'][attributes & 3],
      packetSize: bytes.readUInt16LE(at + 4),
    });
  }
  return { configurationValue: bytes[5], interfaces };
}

export async function importDevice({ host, port, busid }: { host: string; port: number; busid: string }) {
  const socket = connect({ host, port, noDelay: true });
  const closed = once(socket, 'close').catch(() => {});
  const read = readerOf(socket);
  socket.write(Buffer.concat([Buffer.from('0111800300000000', 'hex'), Buffer.from(busid.padEnd(32, '\0'))]));
  if ((await read(8)).readUInt32BE(4) !== 0) {
    socket.destroy();
    throw new Error('the server refused the import');
  }
  const record = await read(312);
  const deviceId = (record.readUInt32BE(288) << 16) | record.readUInt32BE(292);

  const pending = new Map();
  let sequence = 0;
  let failure: unknown;
  void (async () => {
    for (;;) {
      const header = await read(48);
      const [id, status, length] = [4, 20, 24].map((at) => header.readInt32BE(at));
      const { isIn, resolve } = pending.get(id);
      const data = isIn ? await read(length) : NO_BYTES;
      if (status !== 0 && status !== EPIPE) throw new Error(`a transfer failed with status ${status}`);
      pending.delete(id);
      resolve({ status: status === 0 ? 'ok' : 'stall', data, bytesWritten: length });
    }
  })().catch((error) => {
    failure = error;
    socket.destroy();
    for (const { reject } of pending.values()) reject(error);
  });

  /** `payload` is the bytes to send, or how many to receive. */
  function submit(endpoint: number, payload: Uint8Array | number, setup = NO_SETUP) {
    return new Promise<{ data: Buffer }>((resolve, reject) => {
      if (failure) throw failure;
      const isIn = typeof payload === 'number';
      const header = Buffer.alloc(40);
      const words = [1, ++sequence, deviceId, Number(isIn), endpoint, 0, isIn ? payload : payload.length];
      for (const [at, word] of words.entries()) header.writeUInt32BE(word, 4 * at);
      pending.set(sequence, { isIn, resolve, reject });
      socket.write(Buffer.concat([header, setup, isIn ? NO_BYTES : payload]));
    });
  }
  const controlTransferIn = (setup, length: number) => submit(0, length, setupPacket(setup, true, length));
  const controlTransferOut = (setup, data = NO_BYTES) => submit(0, data, setupPacket(setup, false, data.length));
  const standard = (request: number, value: number, recipient = 'device', index = 0) => ({
    requestType: 'standard',
    recipient,
    request,
    value,
    index,
  });

  return {
    vendorId: record.readUInt16BE(300),
    configurations: [parseConfiguration((await controlTransferIn(standard(6, 0x0200), 1024)).data)],
    async open() {},
    async claimInterface() {},
    selectConfiguration: (value: number) => controlTransferOut(standard(9, value)),
    clearHalt: (direction: USBDirection, endpoint: number) =>
      controlTransferOut(standard(1, 0, 'endpoint', direction === 'in' ? 0x80 | endpoint : endpoint)),
    transferIn: submit,
    transferOut: submit,
    controlTransferIn,
    controlTransferOut,
    async close() {
      socket.end();
      await closed;
    },
  } as unknown as USBDevice;
}
