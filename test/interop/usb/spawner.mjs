// Runs programs as its own children. It reads a request in JSON from each line, and writes a line when the program ends.
import { execFile } from 'node:child_process';
import { createInterface } from 'node:readline';

const children = [];
process.on('SIGTERM', () => process.exit());
process.on('exit', () => {
  for (const child of children) child.kill('SIGKILL');
});

for await (const line of createInterface(process.stdin)) {
  const { id, program, words, input } = JSON.parse(line);
  const child = execFile(program, words, { maxBuffer: Infinity }, (error, stdout, stderr) => {
    if (error?.syscall) throw new Error(`cannot run ${program}; .ci/run lists the packages that the tests need`);
    console.log(JSON.stringify({ id, status: child.exitCode, signal: child.signalCode, stdout, stderr }));
  });
  child.stdin.on('error', () => {}).end(input);
  children.push(child);
}
