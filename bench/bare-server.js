// The baseline: node bare-server.js FILE. It copies between a socket and files, and has a canned reply for all else.
import { createReadStream, createWriteStream, rmSync, statSync } from 'node:fs';
import { createServer } from 'node:net';
import { dataHeader, fields, OK, Operation, objectInfo, packet, startData, Type } from './wire.js';

/** With Node's default of 64 KiB, the copies would be easy to beat. */
const BUFFERING = { highWaterMark: 2 ** 20 };

const source = process.argv[2];
const target = `${source}.copy`;
const DONE = packet(Type.Response, [2, OK], [4, 0], [4, 0], [4, 0], [4, 0]);
const INFO = objectInfo('canned.bin', 1);
const CANNED = fields(startData(0, INFO.length), dataHeader(Type.EndData, 0, INFO.length), INFO, DONE);

function download(socket) {
  const { size } = statSync(source);
  socket.write(fields(startData(0, size), dataHeader(Type.EndData, 0, size)));
  createReadStream(source, BUFFERING)
    .on('end', () => socket.write(DONE))
    .pipe(socket, { end: false });
}

/** The packets' headers go into the file too. The client sends one for each MiB. */
function upload(socket, first, answer) {
  const size = first.readUIntLE(18 + 12, 6);
  let left = 18 + 20 + size + 12 * Math.ceil(size / 2 ** 20);
  const file = createWriteStream(target, BUFFERING).on('drain', () => socket.resume());
  const copy = (chunk) => {
    left -= chunk.length;
    if (left > 0) return file.write(chunk) || socket.pause();
    socket.off('data', copy).on('data', answer);
    return file.end(chunk, () => socket.write(DONE));
  };
  socket.off('data', answer).on('data', copy);
  copy(first);
}

const server = createServer({ noDelay: true }, (socket) => {
  socket.on('error', () => {});
  socket.on('data', function answer(request) {
    const code = request[4] === Type.Request && request.readUInt16LE(12);
    if (code === Operation.GetObject) return download(socket);
    if (code === Operation.SendObject) return upload(socket, request, answer);
    if (code === Operation.DeleteObject) rmSync(target);
    return socket.write(CANNED);
  });
});
server.listen(0, '127.0.0.1', () => console.log(JSON.stringify({ ptpip: server.address() })));
