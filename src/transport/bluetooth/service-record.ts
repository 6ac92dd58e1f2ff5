/** The SDP record, which BlueZ serves for as long as our connection to the system bus lasts. */
import { randomUUID } from 'node:crypto';
import type { Warn } from '../../common/errors.ts';
import { hex, printable } from '../../common/text.ts';
import { element, type Lines } from '../../profile/xml/write/markup.ts';

/** MtpSim's own UUID. With Microsoft's, Windows would connect and use a framing that we do not support. */
const SERVICE_CLASS = 'b6e0c1a4-52d7-4f38-9a6b-6d747073696d';
const L2CAP = '0x0100';
const PUBLIC_BROWSE_GROUP = '0x1002';

const BLUEZ = 'org.bluez';
const NO_AUTO_START = 2;
const ABSENT = /\.(ServiceUnknown|NameHasNoOwner)$/;
/** A D-Bus that hangs must not keep the device from starting. */
const PATIENCE_MILLISECONDS = 5000;

function recordXml(psm: number, name: string): string {
  const sequence = (...items: Lines[]): Lines => element('sequence', {}, items.flat());
  const uuid = (value: string): Lines => element('uuid', { value });
  const attribute = (id: number, value: Lines): Lines => element('attribute', { id: hex(id) }, value);
  return element('record', {}, [
    ...attribute(0x0001, sequence(uuid(SERVICE_CLASS))),
    ...attribute(0x0004, sequence(sequence(uuid(L2CAP), element('uint16', { value: hex(psm) })))),
    ...attribute(0x0005, sequence(uuid(PUBLIC_BROWSE_GROUP))),
    ...attribute(0x0100, element('text', { encoding: 'hex', value: Buffer.from(name).toString('hex') })),
  ]).join('\n');
}

/** Registers the record now, and again whenever BlueZ starts. Returns a function that withdraws it. */
export async function offerRecord(psm: number, name: string, warn: Warn): Promise<() => void> {
  const without = (cause: string): void => warn(`Bluetooth has no service record: ${printable(cause)}`);
  const dbus = await import('@homebridge/dbus-native').catch(() => undefined);
  if (!dbus) {
    without('the optional package @homebridge/dbus-native is missing');
    return () => {};
  }
  let bus: ReturnType<typeof dbus.systemBus>;
  try {
    bus = dbus.default.systemBus();
  } catch {
    without('DBUS_SYSTEM_BUS_ADDRESS names no bus that can be reached');
    return () => {};
  }

  // Given a record and no PSM, BlueZ opens no socket of its own. It allows each profile UUID only once, so the service
  // class cannot be that UUID.
  const options = [
    ['Role', ['s', 'server']],
    ['ServiceRecord', ['s', recordXml(psm, name)]],
  ];
  const register = (done?: () => void): void =>
    bus.invoke(
      {
        destination: BLUEZ,
        path: '/org/bluez',
        interface: 'org.bluez.ProfileManager1',
        member: 'RegisterProfile',
        flags: NO_AUTO_START,
        signature: 'osa{sv}',
        body: ['/mtpsim', randomUUID(), options],
      },
      (error) => {
        if (error && !ABSENT.test(error.name)) without(`BlueZ refused it: ${error.message}`);
        done?.();
      },
    );

  bus.connection.on('message', ({ member, body }: { member?: string; body?: unknown[] }) => {
    if (member === 'NameOwnerChanged' && body?.[0] === BLUEZ && body[2]) register();
  });
  bus.invoke(
    {
      destination: 'org.freedesktop.DBus',
      path: '/org/freedesktop/DBus',
      interface: 'org.freedesktop.DBus',
      member: 'AddMatch',
      signature: 's',
      body: [`type='signal',sender='org.freedesktop.DBus',member='NameOwnerChanged',arg0='${BLUEZ}'`],
    },
    () => {},
  );
  await new Promise<void>((done) => {
    setTimeout(done, PATIENCE_MILLISECONDS).unref();
    // Without D-Bus there is no BlueZ, which needs no warning.
    bus.connection.on('error', done).on('end', done);
    register(done);
  });
  return () => void bus.connection.stream.destroy();
}
