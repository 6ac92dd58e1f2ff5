// A USB/IP server with one loopback device: what goes out on endpoint 0x02 comes back on 0x81.
// The program under test scripts it with vendor requests, which scenarios/scenario.h lists.
import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { folder } from '../../support/folders.ts';

const [EPIPE, EOVERFLOW, ECONNRESET] = [-32, -75, -104];
const NOTHING = Buffer.alloc(0);
const hex = (...parts: string[]) => Buffer.from(parts.join('').replaceAll(' ', ''), 'hex');
const text = (value: string) => Buffer.concat([Buffer.of(2 + 2 * value.length, 3), Buffer.from(value, 'utf16le')]);

function words(size: number, ...values: number[]) {
  const bytes = Buffer.alloc(size);
  for (const [i, value] of values.entries()) bytes.writeInt32BE(value, 4 * i);
  return bytes;
}

/** By wValue. */
const DESCRIPTORS = new Map([
  [0x0100, hex('12 01 2003 ef 02 01 09 0912 0100 3412 01 02 00 02')],
  [
    0x0200,
    hex(
      '09 02 5700 02 01 01 80 32',
      '08 0b 00 02 ff 01 02 00',
      '09 04 00 00 03 ff 01 02 02',
      '07 05 81 02 0004 00  06 30 0f 00 0000',
      '07 05 02 02 0004 00',
      '07 05 83 03 4000 06  06 30 00 00 1c00',
      '09 04 01 00 00 ff 00 00 00  03 24 07',
      '09 04 01 01 01 ff 00 00 00',
      '07 05 84 01 0014 01',
    ),
  ],
  // It promises three interfaces and five endpoints, and breaks off inside the second endpoint.
  [0x0201, hex('09 02 ff00 03 02 00 80 32', '09 04 00 00 05 ff 00 00 00', '07 05 81 02 4000 00', '07 05 02')],
  [0x0300, hex('04 03 0904')],
  [0x0301, text('Mock')],
  [0x0302, text('Café 📷')],
  [
    0x0f00,
    hex(
      '05 0f 4f00 05',
      '07 10 02 06000000',
      '0a 10 03 00 0e00 01 0a ff07',
      '14 10 04 00 000102030405060708090a0b0c0d0e0f',
      '15 10 05 00 101112131415161718191a1b1c1d1e1f 2a',
      '10 10 0a 00 00000000 0021 0000 b1400a00',
    ),
  ],
]);

async function* messages(socket: Socket, size: () => number) {
  let chunks: Buffer[] = [];
  let length = 0;
  for await (const chunk of socket) {
    chunks.push(chunk);
    length += chunk.length;
    for (let wanted = size(); length >= wanted; wanted = size()) {
      const all = chunks.length === 1 ? chunks[0] : Buffer.concat(chunks);
      chunks = [all.subarray(wanted)];
      length -= wanted;
      yield all.subarray(0, wanted);
    }
  }
}

class MockDevice {
  /** Every URB but the reading of descriptors and the script's own. */
  log: string[] = [];
  #address = 7;
  #imports = new Set<Socket>();
  #reads = [];
  #outgoing: { data: Buffer; ends: boolean }[] = [];
  #halted = false;
  #frozen = false;
  #resume = () => {};
  #exclusive: boolean;

  constructor(exclusive: boolean) {
    this.#exclusive = exclusive;
  }

  async serve(socket: Socket) {
    let wanted = 8;
    const stream = messages(socket, () => wanted);
    const read = async (size: number) => {
      wanted = size;
      return (await stream.next()).value as Buffer | undefined;
    };
    const operation = (await read(8))?.toString('hex');
    if (operation === '0111800500000000') {
      return void socket.end(Buffer.concat([hex('0111 0005 00000000 00000001'), this.#record(), Buffer.alloc(8)]));
    }
    if (operation !== '0111800300000000' || !(await read(32))?.includes('3-4.2\0')) return void socket.destroy();
    if (this.#exclusive && this.#imports.size > 0) return void socket.end(hex('0111 0003 00000002'));

    this.#imports.add(socket);
    socket.write(Buffer.concat([hex('0111 0003 00000000'), this.#record()]));
    try {
      for (let header = await read(48); header; header = await read(48)) {
        const [command, seqnum, devid, isIn, endpoint, flags, length] = [0, 1, 2, 3, 4, 5, 6].map((i) =>
          header.readUInt32BE(4 * i),
        );
        const data = command === 1 && !isIn && length > 0 ? await read(length) : NOTHING;
        if (!data || devid !== ((3 << 16) | this.#address)) break;
        if (this.#frozen) continue;
        if (command === 2) this.#unlink(socket, seqnum, flags);
        else this.#submit({ socket, seqnum, isIn, endpoint, flags, length, data, setup: header.subarray(40) });
        if (endpoint === 0 && header[41] === 'W'.charCodeAt(0))
          await new Promise<void>((resolve) => (this.#resume = resolve));
      }
    } finally {
      this.#imports.delete(socket);
      this.#reads = this.#reads.filter((urb) => urb.socket !== socket);
      socket.destroy();
    }
  }

  #record() {
    const record = Buffer.alloc(312);
    record.write('3-4.2', 256);
    Buffer.concat([words(12, 3, this.#address, 5), hex('1209 0001 1234 ef 02 01 01 02 02')]).copy(record, 288);
    return record;
  }

  #reply(urb, status = 0, data = urb.data) {
    urb.socket.write(
      Buffer.concat([words(48, 3, urb.seqnum, 0, 0, 0, status, data.length), urb.isIn ? data : NOTHING]),
    );
  }

  #submit(urb) {
    if (urb.endpoint === 0) return this.#control(urb);
    if (urb.isIn) {
      this.#reads.push(urb);
    } else {
      this.log.push(`out ${urb.length}${urb.flags & 0x40 ? ' and a zero-length packet' : ''}`);
      this.#outgoing.push({ data: urb.data, ends: true });
      this.#reply(urb);
    }
    this.#feed();
  }

  /** Nothing ever comes on the interrupt endpoint. */
  #feed() {
    for (const urb of this.#reads.filter(({ endpoint }) => endpoint === 1)) {
      let ended = this.#halted;
      while (!ended && this.#outgoing.length > 0) {
        const next = this.#outgoing.shift()!;
        urb.data = Buffer.concat([urb.data, next.data]);
        ended = next.ends;
      }
      if (!ended) return;
      this.#reads.splice(this.#reads.indexOf(urb), 1);
      this.#reply(
        urb,
        this.#halted ? EPIPE : urb.data.length > urb.length ? EOVERFLOW : 0,
        urb.data.subarray(0, urb.length),
      );
    }
  }

  #unlink(socket: Socket, seqnum: number, target: number) {
    const urb = this.#reads.find((each) => each.socket === socket && each.seqnum === target);
    this.#reads = this.#reads.filter((each) => each !== urb);
    if (urb?.data.length) this.#reply(urb, ECONNRESET);
    socket.write(words(48, 4, seqnum, 0, 0, 0, urb?.data.length === 0 ? ECONNRESET : 0));
  }

  #control(urb) {
    const [type, request] = urb.setup;
    const value = urb.setup.readUInt16LE(2);
    if (type === 0x80 && request === 6) {
      return this.#reply(urb, DESCRIPTORS.has(value) ? 0 : EPIPE, DESCRIPTORS.get(value)?.subarray(0, urb.length));
    }
    // As a plain server would, it shows the device the stand-in's request to the host.
    if (type === 0x80 && request === 1) return this.#reply(urb, EPIPE);
    if ((type & 0x60) === 0x40) return this.#script(urb, String.fromCharCode(request), value);
    this.log.push(`control ${urb.setup.toString('hex')} ${urb.data.toString('hex')}`.trim());
    if (type === 0x02 && request === 1) this.#halted = false;
    this.#reply(urb);
  }

  #script(urb, order: string, value: number) {
    if (order === 'L') return this.#reply(urb, 0, Buffer.alloc(urb.length + 1));
    if (order === 'D') {
      // One byte at a time.
      const reply = Buffer.concat([words(48, 3, urb.seqnum, 0, 0, 0, 0, 5), Buffer.from('drips')]);
      const drip = (at: number) =>
        at < reply.length && urb.socket.write(reply.subarray(at, at + 1), () => setImmediate(drip, at + 1));
      return drip(0);
    }
    if (order === 'P') this.#outgoing.push({ data: Buffer.alloc(value, 'p'), ends: false });
    if (order === 'H') this.#halted = true;
    if (order === 'G') this.#resume();
    if (order === 'F') this.#frozen = true;
    this.#feed();
    this.#reply(urb);
    if (order === 'R') {
      this.#address++;
      for (const socket of this.#imports) socket.destroySoon();
    }
  }
}

/** Over TCP, one client at a time may import the device. */
export async function mockServer(carrier: 'unix' | 'tcp' = 'unix') {
  const device = new MockDevice(carrier === 'tcp');
  const server = createServer({ allowHalfOpen: true, noDelay: true }, (socket) => {
    socket.on('error', () => {});
    device.serve(socket).catch(() => socket.destroy());
  });
  const path = join(folder(), 'usbip');
  await once(server.listen(carrier === 'unix' ? { path } : { host: '127.0.0.1', port: 0 }), 'listening');
  onTestFinished(() => void server.close());
  return {
    log: device.log,
    address: carrier === 'unix' ? path : `127.0.0.1:${(server.address() as AddressInfo).port}`,
  };
}
