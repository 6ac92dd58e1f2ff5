// Runs in the guest: starts the programs that the host asks for, and relays their streams. One JSON message a line.
import { spawn } from 'node:child_process';
import { createReadStream, openSync, readdirSync, writeFileSync } from 'node:fs';
import { createInterface } from 'node:readline';

const [portName] = readdirSync('/sys/class/virtio-ports');
const port = openSync(`/dev/${portName}`, 'r+');
const send = (message) => writeFileSync(port, `${JSON.stringify(message)}\n`);
const children = new Map();

function start({ id, program, args, cwd, env }) {
  const child = spawn(program, args, { cwd, env, detached: true });
  children.set(id, child);
  child.stdin.on('error', () => {});
  for (const stream of ['stdout', 'stderr'])
    child[stream].on('data', (bytes) => send({ id, stream, bytes: bytes.toString('base64') }));
  child.on('error', ({ code }) => send({ id, error: code }));
  // What it left running would hold its streams open for ever.
  child.on('exit', () => signalGroup(child, 'SIGKILL'));
  child.on('close', (status, signal) => {
    children.delete(id);
    send({ id, ended: { status, signal } });
  });
}

function signalGroup({ pid }, signal) {
  try {
    process.kill(-pid, signal);
  } catch {
    // None of the group is left.
  }
}

send({ ready: true });
for await (const line of createInterface(createReadStream('', { fd: port }))) {
  const message = JSON.parse(line);
  const child = children.get(message.id);
  if (message.program) start(message);
  else if (message.signal) child?.kill(message.signal);
  else if (message.bytes === undefined) child?.stdin.end();
  else child?.stdin.write(message.bytes, 'base64');
}
process.exit();
