/** The journal as a file, made a row at a time while it is downloaded. */
import { setImmediate } from 'node:timers/promises';
import { encodeFrames, encodePackets, type Frame, type PluginDevice, type TransactionRecord } from 'mtpsim/plugin';
import { jsonLine } from '../trace/json-lines.ts';
import { Pcapng } from '../trace/pcapng.ts';
import { type CapturedLink, openLink } from '../trace/ptpip-capture.ts';
import type { Side, TcpStream } from '../trace/tcp-stream.ts';
import type { Journal } from './journal.ts';

/** As many as `--trace-file` writes. */
const BYTES_IN_JSON = 512;
const ROWS_IN_ONE_TURN = 200;

/** The rows that there are now, with a turn for the device between each few. */
async function* rowNumbers({ rows }: Journal): AsyncGenerator<number> {
  for (let row = rows.start, end = rows.end; row < end; row++) {
    if (row % ROWS_IN_ONE_TURN === 0) await setImmediate();
    yield row;
  }
}

export async function* asJsonLines(journal: Journal): AsyncGenerator<string> {
  for await (const row of rowNumbers(journal)) {
    const record = journal.decoded(row, BYTES_IN_JSON);
    if (record) yield jsonLine(record);
  }
}

const sendFrame = (stream: TcpStream, from: Side, frame: Frame, comment?: string): void =>
  stream.send(from, Buffer.concat(encodeFrames([frame])), comment);

function sendRequest(stream: TcpStream, record: TransactionRecord, bytes: Buffer): void {
  const { code, transactionId, params, bytesReceived, bytesSent } = record;
  const [from, size] = bytesReceived > 0 ? (['initiator', bytesReceived] as const) : (['device', bytesSent] as const);
  const dataPhase = from === 'initiator' ? 2 : 1;
  stream.send('initiator', encodePackets({ type: 'OperationRequest', dataPhase, code, transactionId, params }));
  if (size === 0) return;
  const comment = bytes.length < size ? `only ${bytes.length} of ${size} bytes were kept` : undefined;
  sendFrame(stream, from, { kind: 'start', code, transactionId, size });
  sendFrame(stream, from, { kind: 'data', transactionId, bytes, last: true }, comment);
}

function sendResponse(stream: TcpStream, record: TransactionRecord): void {
  const { responseCode: code, transactionId, responseParams: params, injected } = record;
  const comment = injected.length > 0 ? `injected: ${injected.join('; ')}` : undefined;
  if (code !== null) sendFrame(stream, 'device', { kind: 'response', code, transactionId, params }, comment);
}

/** The journal holds transactions and not packets, so every transport is shown as PTP/IP. */
export async function* asPcapng(journal: Journal, { profile }: PluginDevice): AsyncGenerator<Uint8Array> {
  const blocks: Uint8Array[] = [];
  const capture = new Pcapng((block) => blocks.push(block));
  const links = new Map<number, CapturedLink>();
  let time = 0;
  yield* blocks.splice(0);
  for await (const row of rowNumbers(journal)) {
    const record = journal.rows.get(row);
    if (!record) continue;
    const { connection, transport, code, transactionId, params } = record;
    time = record.time;
    const link = links.get(connection) ?? openLink(capture, () => time, connection, transport, profile.model);
    links.set(connection, link);
    if (record.type === 'event') {
      link.events.send('device', encodePackets({ type: 'Event', code, transactionId, params }));
    } else {
      sendRequest(link.commands, record, Buffer.from(journal.detail(row)?.data ?? '', 'latin1'));
      time += record.duration;
      sendResponse(link.commands, record);
    }
    yield Buffer.concat(blocks.splice(0));
  }
}
