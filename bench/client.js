// The least that a PTP/IP initiator can be. It counts the data that arrives, and keeps none.
import { once } from 'node:events';
import { connect } from 'node:net';
import { ALL, dataHeader, OK, Operation, objectInfo, packet, startData, Type } from './wire.js';

const BLOCK = Buffer.alloc(2 ** 20, 'mtpsim');

class Channel {
  /** Bytes of data since the last request. */
  received = 0;
  #head = Buffer.alloc(4096);
  #headLength = 0;
  #skip = 0;
  #waiter;

  constructor(port) {
    const onread = { buffer: Buffer.alloc(2 ** 20), callback: (size, bytes) => this.#read(bytes, size) };
    this.socket = connect({ port, host: '127.0.0.1', noDelay: true, onread });
    this.socket.on('error', () => {}).on('close', () => this.#waiter?.reject(new Error('the server hung up')));
  }

  /** The next packet that is no part of a data phase. It is valid until the one after. */
  next() {
    return new Promise((resolve, reject) => {
      this.#waiter = { resolve, reject };
    });
  }

  #read(bytes, size) {
    const head = this.#head;
    for (let offset = 0; offset < size; ) {
      if (this.#skip > 0) {
        const skipped = Math.min(this.#skip, size - offset);
        this.#skip -= skipped;
        this.received += skipped;
        offset += skipped;
        continue;
      }
      head[this.#headLength++] = bytes[offset++];
      if (this.#headLength < 8) continue;
      const isData = head[4] === Type.Data || head[4] === Type.EndData;
      if (this.#headLength < (isData ? 12 : head.readUInt32LE(0))) continue;
      this.#headLength = 0;
      if (isData) this.#skip = head.readUInt32LE(0) - 12;
      else if (head[4] !== Type.StartData) this.#waiter?.resolve(head);
    }
  }
}

export class Client {
  #commands;
  #events;
  #id = -1;

  static async open(port) {
    const client = new Client();
    client.#commands = new Channel(port);
    client.#commands.socket.write(packet(1, Buffer.alloc(16), [2, 0], [4, 0x1_0000]));
    const number = (await client.#commands.next()).readUInt32LE(8);
    client.#events = new Channel(port);
    client.#events.socket.write(packet(3, [4, number]));
    await client.#events.next();
    await client.ask(Operation.OpenSession, 1);
    return client;
  }

  /** Returns the size of the reply's data. */
  async ask(code, ...params) {
    this.#commands.received = 0;
    this.#commands.socket.write(this.#request(1, code, params));
    requireOk(code, await this.#commands.next());
    return this.#commands.received;
  }

  async download(handle, size) {
    const received = await this.ask(Operation.GetObject, handle);
    if (received !== size) throw new Error(`a download of ${size} bytes brought ${received}`);
  }

  /** Makes a file, or without a size a folder. Returns its handle. */
  async upload(name, size, parent = ALL) {
    const info = objectInfo(name, size);
    const handle = (await this.#send(Operation.SendObjectInfo, [0x1_0001, parent], info, info.length)).readUInt32LE(22);
    if (size) await this.#send(Operation.SendObject, [], BLOCK, size);
    return handle;
  }

  close() {
    this.#commands.socket.destroy();
    this.#events.socket.destroy();
  }

  /** The data is the block, repeated up to `size`. */
  async #send(code, params, block, size) {
    const { socket } = this.#commands;
    const response = this.#commands.next();
    socket.cork();
    socket.write(this.#request(2, code, params));
    socket.write(startData(this.#id, size));
    for (let left = size; left > 0; left -= block.length) {
      const piece = block.subarray(0, left);
      if (left < size) socket.cork();
      socket.write(dataHeader(piece.length < left ? Type.Data : Type.EndData, this.#id, piece.length));
      socket.write(piece);
      socket.uncork();
      if (socket.writableNeedDrain) await once(socket, 'drain');
    }
    return requireOk(code, await response);
  }

  #request(dataPhase, code, params) {
    const bytes = Buffer.allocUnsafe(18 + 4 * params.length);
    bytes.writeUInt32LE(bytes.length, 0);
    bytes.writeUInt32LE(Type.Request, 4);
    bytes.writeUInt32LE(dataPhase, 8);
    bytes.writeUInt16LE(code, 12);
    bytes.writeUInt32LE(++this.#id, 14);
    for (const [index, value] of params.entries()) bytes.writeUInt32LE(value, 18 + 4 * index);
    return bytes;
  }
}

function requireOk(code, response) {
  const answer = response.readUInt16LE(8);
  if (answer !== OK) throw new Error(`operation 0x${code.toString(16)} was answered 0x${answer.toString(16)}`);
  return response;
}
