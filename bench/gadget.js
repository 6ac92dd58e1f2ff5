// npm run bench:gadget: one libmtp client, in one guest, against Debian's umtp-responder and against MtpSim.
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { bootGuest } from '../scripts/guest/boot.js';
import { connectGuest } from '../scripts/guest/client.js';
import { requirePrograms } from '../scripts/guest/image.js';
import { buildLibmtpClient } from '../test/kernel/programs.js';

const MTPSIM = fileURLToPath(new URL('../dist/mtpsim.cjs', import.meta.url));
const FILE_COUNT = 1000;
const USAGE =
  'usage: npm run bench:gadget -- [--rounds N] [--mebibytes N] [--clock real|simulated] [--speed high|super]';

const { values: options } = parseArgs({
  options: {
    rounds: { type: 'string', default: '5' },
    mebibytes: { type: 'string', default: '16' },
    clock: { type: 'string', default: 'simulated' },
    speed: { type: 'string', default: 'high' },
  },
});
const [rounds, size] = [Number(options.rounds), Number(options.mebibytes) * 2 ** 20];
if (!(rounds >= 1 && size >= 1 && /^(real|simulated)$/.test(options.clock) && /^(high|super)$/.test(options.speed))) {
  console.error(USAGE);
  process.exit(2);
}

const MEASURES = [
  { name: 'Download, MB/s', amount: size / 1e6 },
  { name: 'Upload, MB/s', amount: size / 1e6 },
  { name: 'Listing, files/s', amount: FILE_COUNT },
];

/** Each responder has a controller and a store of its own. All files, and the programs given, are in the guest's memory. */
const PREPARE = `
  rmmod dummy_hcd; modprobe dummy_hcd num=2 is_super_speed=${Number(options.speed === 'super')}
  mkdir /run/bench; cd /run/bench; mount -t tmpfs bench .; cd /run/bench; mkdir -p store0/many
  head -c ${size} /dev/urandom >store0/big.bin
  for n in $(seq -w ${FILE_COUNT}); do echo $n >store0/many/file-$n.txt; done
  cp -a store0 store1
  cat "$@" >/dev/null`;

/**
 * Debian's configuration, with our store and without events: this version deadlocks after an upload if the host does
 * not read them. The daemon leaves its gadget to be made and bound.
 */
const UMTPRD = `
  sed -i 's|^storage "/var/lib/umtp"|storage "/run/bench/store0"|' /etc/umtprd/umtprd.conf
  echo no_inotify 0x1 >>/etc/umtprd/umtprd.conf
  mkdir /sys/kernel/config/usb_gadget/peer; cd /sys/kernel/config/usb_gadget/peer
  echo 0x1d6b >idVendor; echo 0x0100 >idProduct
  mkdir configs/c.1 functions/ffs.peer /dev/ffs-mtp; ln -s functions/ffs.peer configs/c.1
  mount -t functionfs peer /dev/ffs-mtp
  (until [ -e /dev/ffs-mtp/ep3 ]; do sleep 0.1; done; echo dummy_udc.0 >UDC; echo ready) &
  exec umtprd`;

requirePrograms({ umtprd: 'umtp-responder' });
const [client, machine] = await Promise.all([buildLibmtpClient(), bootGuest({ clock: options.clock })]);
const guest = await connectGuest(machine.socket);

async function start(name, index, program, args) {
  const running = guest.launch(program, args);
  const ended = running.ended.then(({ stderr }) => new Error(`${name} ended: ${stderr}`), Error);
  const first = await Promise.race([once(running.stdout, 'data'), ended]);
  if (first instanceof Error) throw first;
  const bus = await guest.sh(`cd /sys/devices/platform/dummy_hcd.${index}
    for try in $(seq 600); do cat usb*/*-1/*:1.0/../busnum 2>/dev/null && exit; sleep 0.1; done; exit 1`);
  return { name, store: `/run/bench/store${index}`, bus: bus.trim(), rates: [] };
}

/** In a new session, so that libmtp has nothing cached. Gives the rates, once the bytes and the names have proved right. */
async function measure({ name, store, bus }) {
  const input = `get big.bin /run/bench/down.bin\nput ${store}/big.bin up.bin\nls many\n`;
  const { stdout, stderr } = await guest.run(client, ['--timed', bus], { input });
  const seconds = stdout.match(/(?<=^ok )[\d.]+/gm);
  const listed = new Set(stdout.match(/file-\d+\.txt:5\b/g));
  if (seconds?.length !== MEASURES.length || listed.size !== FILE_COUNT)
    throw new Error(`the round against ${name} failed:\n${stdout.slice(0, 1000)}\n${stderr}`);
  await guest.sh('cd "$1"; for copy in ../down.bin up.bin; do cmp big.bin $copy; rm $copy; done', store);
  return MEASURES.map(({ amount }, index) => amount / Number(seconds[index]));
}

const median = (values) => {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
};
const figure = (value) => value.toPrecision(value < 1000 ? 3 : 4);
const spread = (values) =>
  `${figure(median(values))} (${figure(Math.min(...values))} to ${figure(Math.max(...values))})`;

try {
  await guest.sh(PREPARE, process.execPath, client);
  const flags = ['--transport', 'gadget', '--udc', 'dummy_udc.1', '--usb-speed', options.speed];
  const peer = await start('umtp-responder', 0, 'sh', ['-ec', UMTPRD]);
  const ours = await start('MtpSim', 1, process.execPath, [MTPSIM, ...flags, '--store', '/run/bench/store1']);

  // They take turns at going first, so that a change in this machine's load falls on both.
  for (let round = 0; round <= rounds; round++) {
    for (const responder of round % 2 ? [ours, peer] : [peer, ours]) {
      responder.rates.push(await measure(responder));
      console.error(`round ${round}, ${responder.name}: ${responder.rates[round].map(figure).join(' ')}`);
    }
  }

  console.log(
    `${options.mebibytes} MiB at ${options.speed} speed, by the ${options.clock} clock. Median (range) of ${rounds} rounds.\n`,
  );
  console.log(`| | ${peer.name} | ${ours.name} | Ratio | Ratio in the warm-up round |\n|---|---|---|---|---|`);
  for (const [index, { name }] of MEASURES.entries()) {
    const [theirs, mine] = [peer, ours].map(({ rates }) => rates.map((each) => each[index]));
    const [cold, ...ratios] = mine.map((rate, round) => rate / theirs[round]);
    console.log(`| ${name} | ${[theirs.slice(1), mine.slice(1), ratios].map(spread).join(' | ')} | ${figure(cold)} |`);
  }
} finally {
  guest.close();
  await machine.stop();
}
