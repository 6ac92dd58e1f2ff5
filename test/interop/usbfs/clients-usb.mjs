// Downloads the first object as a.bin and uploads b.bin, with npm's usb and containers that are written out by hand.
import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { usb } from 'usb';

const [COMMAND, DATA] = [1, 2];
const [OPEN_SESSION, CLOSE_SESSION, GET_OBJECT_HANDLES, GET_OBJECT] = [0x1002, 0x1003, 0x1007, 0x1009];
const [SEND_OBJECT_INFO, SEND_OBJECT] = [0x100c, 0x100d];
const [OK, STORE, ROOT] = [0x2001, 0x00010001, 0xffffffff];
const TIMEOUT_MS = 60_000;

const [device] = await usb.getDevices();
await device.open();
const { interfaceNumber, alternate } = device.configuration.interfaces.find(
  ({ alternate }) => alternate.endpoints.length === 3,
);
await device.claimInterface(interfaceNumber);
const [bulkIn, bulkOut] = ['in', 'out'].map(
  (way) => alternate.endpoints.find(({ type, direction }) => type === 'bulk' && direction === way).endpointNumber,
);

let transactionId = 0;

async function send(type, code, payload) {
  const header = Buffer.from(Uint32Array.of(12 + payload.length, type | (code << 16), transactionId).buffer);
  await device.transferOut(bulkOut, Buffer.concat([header, payload]), TIMEOUT_MS);
}

async function receive() {
  let container = Buffer.alloc(0);
  while (container.length === 0 || container.length < container.readUInt32LE(0)) {
    const { data } = await device.transferIn(bulkIn, 256 * 1024, TIMEOUT_MS);
    container = Buffer.concat([container, new Uint8Array(data.buffer)]);
  }
  return { type: container.readUInt16LE(4), code: container.readUInt16LE(6), payload: container.subarray(12) };
}

/** Gives the device's data, if it sends any. */
async function transact(code, params = [], data = undefined) {
  await send(COMMAND, code, Buffer.from(Uint32Array.from(params).buffer));
  if (data) await send(DATA, code, data);
  const first = await receive();
  const response = first.type === DATA ? await receive() : first;
  assert.equal(response.code, OK);
  transactionId++;
  return first.payload;
}

function objectInfo(name, size) {
  const fixed = Buffer.alloc(52);
  fixed.writeUInt16LE(0x3000, 4);
  fixed.writeUInt32LE(size, 8);
  const noDatesOrKeywords = Buffer.alloc(3);
  return Buffer.concat([fixed, Buffer.of(name.length + 1), Buffer.from(`${name}\0`, 'utf16le'), noDatesOrKeywords]);
}

await transact(OPEN_SESSION, [1]);
const handles = await transact(GET_OBJECT_HANDLES, [STORE, 0, ROOT]);
writeFileSync('a.bin', await transact(GET_OBJECT, [handles.readUInt32LE(4)]));
const content = readFileSync('b.bin');
await transact(SEND_OBJECT_INFO, [STORE, ROOT], objectInfo('b.bin', content.length));
await transact(SEND_OBJECT, [], content);
await transact(CLOSE_SESSION);
await device.close();
