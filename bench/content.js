// What the device is given to serve. Each is made once, in the current folder, which is the run's scratch folder.
import { randomBytes } from 'node:crypto';
import { appendFileSync, existsSync, mkdirSync, writeFileSync } from 'node:fs';

export const FILES_A_FOLDER = 20;

function madeOnce(folder, fill) {
  if (!existsSync(folder)) {
    mkdirSync(folder);
    fill(folder);
  }
  return folder;
}

/** A folder that holds only `big.bin`, which therefore gets handle 1. */
export const oneFile = (size) =>
  madeOnce(`file-${size}`, (folder) => {
    const block = randomBytes(2 ** 24);
    for (let left = size; left > 0; left -= block.length) {
      appendFileSync(`${folder}/big.bin`, block.subarray(0, left), { flush: left <= block.length });
    }
  });

export const manyFiles = (count, perFolder = count) =>
  madeOnce(`files-${count}-by-${perFolder}`, (root) => {
    for (let index = 0; index < count; index++) {
      const folder = `${root}/folder-${Math.floor(index / perFolder)}`;
      if (index % perFolder === 0) mkdirSync(folder);
      writeFileSync(`${folder}/file-${index}.txt`, '');
    }
  });
