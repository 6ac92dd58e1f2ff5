/** What each command's `--help` ends with. docs/cli.md repeats them. */

type Example = readonly [purpose: string, ...lines: string[]];

const CATALOG_ADD: Example = [
  'The dumps in a checkout of libmtp become devices',
  'mtpsim catalog add libmtp/logs',
  'mtpsim run --profile nokia-808 -- mtp-detect',
];

const EXAMPLES: Readonly<Record<string, readonly Example[]>> = {
  mtpsim: [
    ['A device with sample content', 'mtpsim'],
    ['A phone whose storage is that folder', 'mtpsim --profile android-phone --store ~/phone'],
    ['A USB program against it, with no root', 'mtpsim run -- mtp-detect'],
    ['Make downloads fail', 'mtpsim --control --trace', 'mtpsim ctl fault GetObject disconnect at=1MiB'],
    ["A command's own flags and examples", 'mtpsim run --help'],
  ],
  serve: [
    [
      'A camera that leaves the folder as it is, with the web page',
      'mtpsim --profile camera --store photos --ephemeral --ui',
    ],
    ['A second device, for a script that reads the ready line', 'mtpsim --serial 2 --port 0 --control --json'],
    ['Stop that one', 'mtpsim /q:2'],
  ],
  run: [
    ['libmtp over USB, with no root', 'mtpsim run --profile android-phone -- mtp-detect'],
    [
      'The cable is pulled in mid-download',
      "mtpsim run --fault 'GetObject disconnect at=4KiB' -- gphoto2 --get-all-files",
    ],
    ["Report the initiator's mistakes, for CI", 'mtpsim run --strict --junit report.xml -- gphoto2 --list-files'],
  ],
  ctl: [
    ['A file appears on a device that was started with --control', 'mtpsim ctl add DCIM/new.jpg size=2MB'],
    ['Its next download is refused', 'mtpsim ctl fault GetObject respond=DeviceBusy times=1'],
    ["Another device's state, for a script", 'mtpsim ctl --serial 2 --json status'],
  ],
  check: [
    ['The device that an INI file describes', 'mtpsim check MtpSim.ini'],
    ['A shipped profile, for a script', 'mtpsim check android-phone --json'],
  ],
  inspect: [
    ['The only device that is plugged in', 'mtpsim inspect usb -o phone.xml'],
    ['One on the network, with its files', 'mtpsim inspect ptpip://127.0.0.1:15740 --tree -o camera.xml'],
  ],
  import: [
    [
      "A bug report's dump becomes a device",
      'mtpsim import dump.txt -o it.xml',
      'mtpsim run --profile it.xml -- mtp-detect',
    ],
    ['From standard input', 'mtp-detect | mtpsim import -o it.xml'],
  ],
  record: [
    [
      'Record a command with a real device, then repeat it with none',
      'mtpsim record usb -o phone.mtprec -- mtp-files',
      'mtpsim run --replay phone.mtprec -- mtp-files',
    ],
    ['Record whoever connects to port 15741', 'mtpsim record ptpip://127.0.0.1:15740 -o camera.mtprec --port 15741'],
  ],
  sweep: [
    ['One error in each kind of transaction', 'mtpsim sweep --sample 1 --effect respond=GeneralError -- mtp-files'],
    [
      'Catch a tool that claims success after a bad copy',
      "mtpsim sweep --store photos --verify 'diff -r photos copy' -- sh -c 'rm -rf copy; ./my-sync-tool copy'",
    ],
  ],
  matrix: [
    ['Every device, shipped or in the catalogue', 'mtpsim matrix -- mtp-files'],
    [
      "Half of one maker's devices, for CI",
      "mtpsim matrix --profile '04e8:*' --shard 1/2 --junit report.xml -- mtp-files",
    ],
  ],
  profiles: [
    ['List them, and see one in full', 'mtpsim profiles', 'mtpsim check pixel'],
    ['Search them', 'mtpsim profiles samsung galaxy'],
  ],
  catalog: [CATALOG_ADD],
  add: [CATALOG_ADD],
  quirks: [['List them, and try one', 'mtpsim quirks', 'mtpsim run --quirk root-listing-refused -- mtp-files']],
  doctor: [
    ['What works here', 'mtpsim doctor'],
    ['For a script', 'mtpsim doctor --json'],
  ],
};

export const examplesOf = (command: string): string =>
  [
    '',
    'Examples:',
    ...(EXAMPLES[command] ?? [])
      .flatMap(([purpose, ...lines]) => [`# ${purpose}`, ...lines])
      .map((line) => `  ${line}`),
  ].join('\n');
