// In the guest: for each line `SOURCE NAME`, uploads a file of that name through the source and prints what is there.
import { createInterface } from 'node:readline';
import { connect } from '../../dist/index.js';

async function visit(source, name) {
  const initiator = await connect(source);
  await initiator.upload(name, name);
  const texts = [];
  for (const handle of await initiator.handles()) texts.push(String(await initiator.download(handle)));
  await initiator.close();
  return texts.sort().join(' ');
}

for await (const line of createInterface(process.stdin))
  console.log(await visit(...line.split(' ')).catch(({ message }) => message));
