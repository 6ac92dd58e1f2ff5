import { open } from 'node:fs/promises';
import {
  type ByteStream,
  type Check,
  Event,
  MtpError,
  Operation,
  type Plugin,
  type PluginConnection,
  type PluginDevice,
  type PluginTransaction,
  plugin,
  Response,
} from 'mtpsim/plugin';
import { digesting, followSession, isLocal } from './passing.ts';
import type { Recorded, Recording } from './recording.ts';
import { describeRequest, keyOf, nearestTo, type Request } from './requests.ts';

const CHUNK_SIZE = 512 * 1024;
const MAX_MISSES_LISTED = 100;

/** A transfer that was cancelled or broke while it was recorded ends the same way. */
function recordedData(file: string, { announced: declaredSize, data, response, responseParams }: Recorded): ByteStream {
  const length = data.reduce((total, extent) => total + extent.length, 0);
  const isBroken = response !== Response.OK && length < (declaredSize ?? 0);
  async function* chunks(): AsyncGenerator<Uint8Array> {
    const handle = await open(file);
    try {
      const buffer = Buffer.allocUnsafe(Math.min(length, CHUNK_SIZE));
      for (const extent of data) {
        for (let done = 0; done < extent.length; done += buffer.length) {
          const { bytesRead } = await handle.read(
            buffer,
            0,
            Math.min(buffer.length, extent.length - done),
            extent.offset + done,
          );
          yield buffer.subarray(0, bytesRead);
        }
      }
    } finally {
      await handle.close();
    }
    if (isBroken) throw new MtpError(response, responseParams);
  }
  return { size: declaredSize === null ? undefined : isBroken ? declaredSize : length, chunks: chunks() };
}

/** The transaction IDs of captures, which later requests and events refer to: as recorded, and as they are now. */
type Captures = Map<number, number>;

async function requestOf(device: PluginDevice, transaction: PluginTransaction, captures: Captures): Promise<Request> {
  const { code, params } = transaction;
  const upload = digesting(device, transaction);
  for await (const _ of upload?.stream.chunks ?? []);
  const recordedId =
    code === Operation.TerminateOpenCapture ? [...captures].find(([, now]) => now === params[0])?.[0] : undefined;
  return { code, params: recordedId === undefined ? params : [recordedId], received: upload?.digest() };
}

function sendEvents(recorded: Recorded, { connection, transactionId }: PluginTransaction, captures: Captures): void {
  const translate = (id: number): number => (id === recorded.transactionId ? transactionId : (captures.get(id) ?? id));
  for (const { code, params, transactionId: id } of recorded.events) {
    connection.sendEvent(
      code,
      code === Event.CaptureComplete ? params.map(translate) : params,
      id === 0 ? id : translate(id),
    );
  }
}

/** Answers each request as it was answered, in turn. Once its answers are used up, the last one stands. */
export const replayPlugin = ({ file, transactions }: Recording): Plugin =>
  plugin('replay', (device) => {
    const answers = new Map<string, Recorded[]>();
    for (const recorded of transactions) {
      const earlier = answers.get(keyOf(recorded));
      if (earlier) earlier.push(recorded);
      else answers.set(keyOf(recorded), [recorded]);
    }
    const used = new Map<string, number>();
    const misses = new Map<string, Check>();
    const capturesOf = new WeakMap<PluginConnection, Captures>();

    function miss(request: Request, transaction: PluginTransaction): void {
      const name = describeRequest(request);
      transaction.remark('not in the recording');
      if (misses.has(name) || misses.size >= MAX_MISSES_LISTED) return;
      const nearest = nearestTo(request, transactions);
      const message = `it was never recorded; ${nearest ? `the nearest is ${describeRequest(nearest)}` : 'the recording is empty'}`;
      misses.set(name, { group: 'replay', name, status: 'failed', message });
      device.warn(`${name}: ${message}`);
    }

    device.intercept(async (transaction, next) => {
      if (isLocal(device, transaction)) return next();
      const captures = capturesOf.get(transaction.connection) ?? new Map();
      capturesOf.set(transaction.connection, captures);
      const request = await requestOf(device, transaction, captures);
      const key = keyOf(request);
      const turn = used.get(key) ?? 0;
      const recorded = answers.get(key)?.[turn] ?? answers.get(key)?.at(-1);
      if (!recorded) {
        miss(request, transaction);
        return { code: Response.GeneralError };
      }
      used.set(key, turn + 1);
      if (request.code === Operation.InitiateCapture || request.code === Operation.InitiateOpenCapture)
        captures.set(recorded.transactionId, transaction.transactionId);
      // A poll that is repeated more often than it was recorded must not repeat its events.
      if (recorded === answers.get(key)?.[turn])
        transaction.afterwards(() => sendEvents(recorded, transaction, captures));
      await followSession(transaction, recorded.response, next);
      return {
        code: recorded.response,
        params: recorded.responseParams,
        data: recorded.announced === undefined ? undefined : recordedData(file, recorded),
      };
    });

    // Misses stay: a reset between tests must not hide them from the end of the run.
    device.on('reset', () => used.clear());
    device.addChecks(() =>
      misses.size > 0
        ? [...misses.values()]
        : [{ group: 'replay', name: 'every request was in the recording', status: 'passed' }],
    );
  });
