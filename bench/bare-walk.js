// The baseline for listing: node bare-walk.js FOLDER. It prints the milliseconds that readdir and lstat took.
import { lstatSync, readdirSync } from 'node:fs';
import { resolve } from 'node:path';

function walk(folder) {
  for (const name of readdirSync(folder)) {
    const path = `${folder}/${name}`;
    if (lstatSync(path).isDirectory()) walk(path);
  }
}

const [start, before] = [performance.now(), process.cpuUsage()];
walk(resolve(process.argv[2]));
const { user, system } = process.cpuUsage(before);
console.log(JSON.stringify({ wall: performance.now() - start, cpu: (user + system) / 1000 }));
