import {
  type Frame,
  MtpError,
  type Plugin,
  type PluginConnection,
  type PluginDevice,
  type PluginTransaction,
  plugin,
  type Reply,
  Response,
} from 'mtpsim/plugin';
import { type Client, causeOf, type Outcome } from '../../src/internal.ts';
import { OutputFile } from '../trace/output-file.ts';
import { type Entry, type Header, RECORDING_FORMAT, RECORDING_VERSION, type RecordedDevice } from './format.ts';
import { digesting, followSession, isLocal } from './passing.ts';
import { Relay } from './relay.ts';

const NEWLINE = Buffer.from('\n');

/** One initiator's own link to the live device. */
interface Upstream {
  readonly client: Client;
  /** The recording's ID for the transaction that began last. */
  lastId: number;
}

class Recorder {
  readonly #device: PluginDevice;
  readonly #file: OutputFile;
  readonly #connect: () => Promise<Client>;
  readonly #upstreams = new Map<PluginConnection, Upstream>();
  /** A USB device takes one link at a time, so the next waits until the last has closed. */
  #closing: Promise<unknown> = Promise.resolve();
  #lastId = 0;

  constructor(device: PluginDevice, path: string, header: Header, connect: () => Promise<Client>) {
    this.#device = device;
    this.#file = new OutputFile(path, (message) => {
      device.warn(message);
      device.addChecks(() => [{ group: 'record', name: 'the recording is whole', status: 'failed', message }]);
    });
    this.#connect = connect;
    this.#write(header);
  }

  async pass(transaction: PluginTransaction, next: () => Promise<Reply>): Promise<Reply> {
    const { connection, signal } = transaction;
    const upstream = await this.#upstreamOf(connection);
    if (!upstream) return { code: Response.DeviceBusy };
    const id = ++this.#lastId;
    upstream.lastId = id;
    const relay = new Relay((chunk) => this.#write({ type: 'data', id, length: chunk.length }, chunk, NEWLINE));
    // Its own, since a fault may also leave the rest of the data unread.
    const cancel = new AbortController();
    const stop = (): void => {
      cancel.abort();
      relay.end();
    };
    signal.addEventListener('abort', stop, { signal: cancel.signal });
    transaction.afterwards(stop);

    const outcome = this.#exchange(upstream, id, transaction, relay, cancel.signal);
    const first = await Promise.race([relay.started, outcome]);
    if ('code' in first) {
      await followSession(transaction, first.code, next);
      return { code: first.code, params: first.params };
    }
    // The response comes only after the data, so it takes the place of the one that is given now.
    transaction.alterWire(async function* (frames): AsyncGenerator<Frame> {
      for await (const frame of frames) {
        const isProvisional = frame.kind === 'response' && frame.code === Response.OK;
        yield isProvisional ? { ...frame, code: (await outcome).code, params: (await outcome).params } : frame;
      }
    });
    async function* chunks(source: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
      yield* source;
      const { code, params } = await outcome;
      if (code !== Response.OK) throw new MtpError(code, params);
    }
    return { code: Response.OK, data: { size: first.size, chunks: chunks(first.chunks) } };
  }

  release(connection: PluginConnection): void {
    const upstream = this.#upstreams.get(connection);
    this.#upstreams.delete(connection);
    this.#closing = Promise.all([this.#closing, upstream?.client.close()]);
  }

  async close(): Promise<void> {
    await this.#closing;
    this.#file.close();
  }

  /** Never rejects: when the live device goes, so does the initiator's link. */
  async #exchange(
    { client }: Upstream,
    id: number,
    transaction: PluginTransaction,
    sink: Relay,
    signal: AbortSignal,
  ): Promise<Pick<Outcome, 'code' | 'params'>> {
    const { code, params, transactionId, connection } = transaction;
    const upload = digesting(this.#device, transaction);
    let declaredSize: number | null | undefined;
    void sink.started.then(({ size }) => (declaredSize = size ?? null));
    try {
      const response = await client.transact(code, params, { data: upload?.stream, sink, signal, transactionId });
      const request = { id, connection: connection.id, code, transactionId, params, received: upload?.digest() };
      this.#write({
        type: 'transaction',
        ...request,
        announced: declaredSize,
        response: response.code,
        responseParams: response.params,
      });
      return response;
    } catch (error) {
      if (error instanceof MtpError) return error;
      if (!signal.aborted) this.#device.warn(`lost the live device in ${transaction.operation}: ${causeOf(error)}`);
      if (!signal.aborted) connection.disconnect();
      return { code: Response.IncompleteTransfer, params: [] };
    } finally {
      sink.end();
    }
  }

  async #upstreamOf(connection: PluginConnection): Promise<Upstream | undefined> {
    if (this.#upstreams.has(connection)) return this.#upstreams.get(connection);
    try {
      await this.#closing;
      const upstream = { client: await this.#connect(), lastId: 0 };
      this.#upstreams.set(connection, upstream);
      void this.#passEvents(upstream, connection);
      return upstream;
    } catch (error) {
      this.#device.warn(`cannot reach the live device: ${causeOf(error)}`);
      return undefined;
    }
  }

  async #passEvents(upstream: Upstream, connection: PluginConnection): Promise<void> {
    try {
      for (;;) {
        const { code, transactionId, params } = await upstream.client.nextEvent();
        this.#write({ type: 'event', after: upstream.lastId, code, transactionId, params: params.slice(0, 3) });
        connection.sendEvent(code, params.slice(0, 3), transactionId);
      }
    } catch {
      // A turn later, so that a last response, as to PowerDown, gets through first.
      setImmediate(() => this.#upstreams.has(connection) && connection.disconnect());
    }
  }

  #write(entry: Header | Entry, ...bytes: Uint8Array[]): void {
    this.#file.write(Buffer.concat([Buffer.from(JSON.stringify(entry)), NEWLINE, ...bytes]));
  }
}

/** Passes every transaction to a live device, and writes it down. `connect` opens a link with no session. */
export const recordPlugin = (path: string, recorded: RecordedDevice, connect: () => Promise<Client>): Plugin =>
  plugin('record', (device) => {
    const recorder = new Recorder(
      device,
      path,
      { format: RECORDING_FORMAT, version: RECORDING_VERSION, device: recorded },
      connect,
    );
    device.intercept((transaction, next) => (isLocal(device, transaction) ? next() : recorder.pass(transaction, next)));
    device.on('detach', (connection) => recorder.release(connection));
    device.onStop(() => recorder.close());
  });
