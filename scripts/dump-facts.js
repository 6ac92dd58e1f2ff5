// What mtp-detect's output says of a device, for check-dumps.js. It shares nothing with the importer, and works line by
// line where that works by tokens, so that a mistake in one is not hidden by the same mistake in the other.

const TITLES = {
  'USB low-level info:': 'usb',
  'Device info:': 'identity',
  'Supported operations:': 'operations',
  'Events supported:': 'events',
  'Device Properties Supported:': 'deviceProperties',
  'Playable File (Object) Types': 'formats',
  'Storage Devices:': 'storages',
  'Special directories:': 'folders',
  'MTP-specific device properties:': 'values',
  'libmtp supported (playable)': 'fileTypes',
};

const FIELDS = {
  usb: /^(bcdUSB|bDevice\w+|idVendor|idProduct|IN endpoint maxpacket):(.*)/,
  identity: /^(Manufacturer|Model|Device version|Serial number|Vendor extension \w+|Detected object size):(.*)/,
  values: /^(Friendly name|Synchronization partner|Battery level):?(.*)/,
  storages:
    /^(Storage(?:ID|Type|Description)|FilesystemType|AccessCapability|MaxCapacity|FreeSpaceIn\w+|VolumeIdentifier):(.*)/,
};

const ERROR =
  /^(Error\b|ERROR|LIBMTP|PTP[_:]|libusb|usb_|inep|outep|ignoring|Unable to|Device \d|Please report|Potential MTP)/;
const ENDS_SECTION =
  /^(OK\.|Secure Time:$|Device Certificate:|Device Descriptor:|Bus \d+ Device|libmtp version|Extensions:|```)/;
const STARTS_ITEM = /^(0x[\da-f]{4}\b|[\da-f]{4}:(\s|$))/;
/** Without its spaces, as a wrapped line may have gained one anywhere. */
const DESCRIPTION =
  /((?:arrayof)?(?:U?INT\d+|STRING|UN[A-Z]+)datatype[^(]*?)(?:\((.*)\))?(GET\/SET|READONLY)(GROUP0x[\da-f]+)?/;
const ENTITIES = { quot: '"', amp: '&', lt: '<', gt: '>', nbsp: ' ', '#39': "'", '#039': "'" };

function linesOf(text) {
  let plain = text
    .replace(/<br ?\/?>/g, '\n')
    .replace(/&(#?\w+);/g, (entity, name) => ENTITIES[name] ?? entity)
    .replace(/^[> \t]*>/gm, '')
    // A property that could not be described has no line end.
    .replace(/(\S) {3}(?=[\da-f]{4}: [A-Za-z\d])/g, '$1\n');
  for (const title of Object.keys(TITLES)) plain = plain.replaceAll(title, `\n${title}`);
  return plain
    .split(/[\r\n]/)
    .map((line) => line.replace(/\s+/g, ' ').trim())
    .filter((line) => line && !ERROR.test(line));
}

/** The lines of each section, of the first run that was printed to its end. */
function sectionsOf(text) {
  const runs = [{}];
  let name;
  for (const line of linesOf(text)) {
    const title = Object.keys(TITLES).find((each) => line.startsWith(each));
    const lines = runs.at(-1)[name];
    if (title) {
      name = TITLES[title];
      if (runs.at(-1)[name]) runs.push({});
      runs.at(-1)[name] = [];
    } else if (ENDS_SECTION.test(line)) name = undefined;
    else if (lines?.length > 0 && isContinuation(name, lines.at(-1), line)) lines.push(`${lines.pop()} ${line}`);
    else lines?.push(line);
  }
  const usable = runs.filter(({ operations }) => operations?.some((line) => /^[\da-f]{4}:/.test(line)));
  return usable.find(({ folders }) => folders) ?? usable[0];
}

function isContinuation(section, previous, line) {
  if (section === 'formats') return !STARTS_ITEM.test(line);
  return (
    section === 'identity' && /^(Vendor extension desc|Device version)/.test(previous) && !FIELDS.identity.test(line)
  );
}

/** Old versions print unsigned numbers as signed, and only new ones explain a code or print a null string. */
function normalValue(label, text) {
  const value = text.trim().replace(/^\(null\)$/i, '');
  if (/Type$|Capability$/.test(label)) return value.split(' ')[0];
  if (/^(MaxCapacity|FreeSpace)/.test(label) && /^-?\d+$/.test(value))
    return String(BigInt.asUintN(label.endsWith('Objects') ? 32 : 64, BigInt(value)));
  if (label === 'Battery level') return value.replace(/ \(.*/, '');
  return label === 'Vendor extension description' ? value.replaceAll(' ', '') : value;
}

function fieldsOf(sections, name) {
  const matches = (sections[name] ?? []).map((line) => FIELDS[name].exec(line)).filter(Boolean);
  return matches.map(([, label, value]) => ({ key: label, detail: normalValue(label, value) }));
}

const codesOf = (lines) =>
  lines?.filter((line) => STARTS_ITEM.test(line)).map((line) => ({ key: line.replace(/^0x/, '').slice(0, 4) }));

function formatsOf(lines) {
  let format;
  return lines
    ?.filter((line) => STARTS_ITEM.test(line))
    .map((line) => {
      const code = line.slice(0, 4);
      if (!line.includes(' data type') && !code.startsWith('d')) {
        format = code;
        return { key: code };
      }
      const [, description, pattern, access, group] = DESCRIPTION.exec(line.replaceAll(' ', '')) ?? [];
      const unsigned = /UINT32/.test(description)
        ? description.replace(/-\d+/g, (digits) => digits >>> 0)
        : description;
      const extras = { group, pattern: description?.includes('REGULAR') ? pattern?.replace('(null)', '') : undefined };
      return { key: `${format}/${code}`, detail: unsigned && `${unsigned} ${access}`, ...extras };
    });
}

/** Undefined for a text with no list of operations. */
export function factsOf(text) {
  const sections = sectionsOf(text);
  if (!sections) return undefined;
  // Before 0.1.3 there was no section for storages, and until 0.1.5 no property was described.
  const printsStorages = sections.storages || (sections.folders && text.includes('data type'));
  const lists = {
    operations: codesOf(sections.operations),
    events: codesOf(sections.events),
    deviceProperties: codesOf(sections.deviceProperties),
    // A line that was cut short and then pasted again counts once.
    formats: formatsOf(sections.formats)?.filter(
      ({ key, detail }, index, all) => detail || all[index + 1]?.key !== key || !all[index + 1].detail,
    ),
    storages: printsStorages ? fieldsOf(sections, 'storages') : undefined,
  };
  const cutList = sections.folders ? undefined : Object.keys(lists).findLast((name) => lists[name]);
  if (cutList) lists[cutList].pop();
  return { fields: ['usb', 'identity', 'values'].flatMap((name) => fieldsOf(sections, name)), lists, cutList };
}

/** Bytes that were not UTF-8 cannot be compared. */
function sameText(wanted, got) {
  const ascii = (text) => text.replace(/[^ -~]/g, '');
  return wanted === undefined || wanted === got || (wanted.includes('\ufffd') && ascii(wanted) === ascii(got ?? ''));
}

const matches = (wanted, got) =>
  ['key', 'detail', 'group', 'pattern'].every((part) => sameText(wanted[part], got?.[part]));

const show = (item) => (item ? JSON.stringify(Object.values(item).filter(Boolean).join(' ')) : 'nothing');

/** Everything that the dump says, the twin must say too, and in a list nothing more. One line for each difference. */
export function differences(dump, twin) {
  const lines = [];
  const compare = (subject, wanted, got) => {
    const isSame = wanted !== undefined && matches(wanted, got);
    if (!isSame) lines.push(`${subject}: the dump has ${show(wanted)}, the device ${show(got)}`);
    return isSame;
  };
  for (const field of dump.fields)
    compare(
      field.key,
      field,
      twin.fields.find(({ key }) => key === field.key),
    );
  for (const [name, wanted] of Object.entries(dump.lists)) {
    if (!wanted) continue;
    const got = twin.lists[name] ?? [];
    const length = name === dump.cutList ? wanted.length : Math.max(wanted.length, got.length);
    // After one item too many or too few, all the rest would differ.
    for (let index = 0; index < length; index++)
      if (!compare(name, wanted[index], got[index]) && wanted[index]?.key !== got[index]?.key) break;
  }
  return lines;
}
