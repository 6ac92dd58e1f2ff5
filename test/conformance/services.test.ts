import { describe, expect, it } from 'vitest';
import { type Device, Event, type Initiator } from '../../src/index.ts';
import { type ServiceClient, serviceOn } from '../services/support.ts';
import { open } from '../support/devices.ts';
import { textOf } from './support.ts';

/** The PC's side of a sync: its address book, and what it knows of the device's. */
class AddressBook {
  readonly names = new Map<bigint, string>();
  readonly versions = new Map<bigint, unknown>();
  anchor = new Uint8Array();

  constructor(
    readonly contacts: ServiceClient,
    readonly initiator: Initiator,
  ) {}

  async fetch(handle: number) {
    const name = String(await this.contacts.read(handle, 'GivenName'));
    this.names.set(await this.contacts.idOf(handle), name);
    return name;
  }

  async enumerate() {
    const gone = new Set(this.names.keys());
    const changed = [];
    for (const handle of await this.contacts.handles('AbstractContact')) {
      const [id, version] = [await this.contacts.idOf(handle), await this.contacts.read(handle, 'DateModified')];
      gone.delete(id);
      if (this.versions.get(id) !== version) changed.push(await this.fetch(handle));
      this.versions.set(id, version);
    }
    for (const id of gone) this.names.delete(id);
    return changed;
  }

  async followAnchor() {
    const changed = [];
    for (const { persistentId, state, handle } of (await this.contacts.changesSince(this.anchor)).items) {
      if (state === 1) this.names.delete(persistentId);
      else changed.push(await this.fetch(handle));
    }
    this.anchor = (await this.contacts.get('AnchorCurrentAnchor')) as Uint8Array<ArrayBuffer>;
    return changed;
  }
}

async function onDevice(device: Device, file: string, name: string) {
  await device.add(`Contacts:${file}`, '');
  await device.set(`Contacts:${file}`, 'GivenName', name);
}

describe.each([
  ['windows7-full-enum-sync', 'enumerate', 'FullEnumKnowledgeObjectID'],
  ['windows7-anchor-sync', 'followAnchor', 'AnchorKnowledgeObjectID'],
] as const)('%s', (profile, pull, knowledgeProperty) => {
  it('carries a whole two-way sync, and then only what has changed', async () => {
    // Everything happens within one second, as it may in a test.
    const clock = { now: () => 1_900_000_000_000, sleep: () => new Promise<void>(() => {}) };
    const { device, initiator } = await open({ profile, clock, strict: true });
    const contacts = await serviceOn(initiator, 'Contacts');
    const book = new AddressBook(contacts, initiator);
    const knowledge = Number(await contacts.get(knowledgeProperty));
    async function sync(label: string, push: () => Promise<unknown>) {
      expect(await contacts.call('BeginSync')).toEqual({ response: 'OK' });
      const known = await textOf(initiator, knowledge);
      const pulled = await book[pull]();
      await push();
      const pushed = await book[pull]();
      await contacts.update(knowledge, {}, label);
      expect(await contacts.call('EndSync')).toEqual({ response: 'OK' });
      return { known, pulled, pushed, names: [...book.names.values()].sort() };
    }

    for (const name of ['Ann', 'Bob', 'Cy']) await onDevice(device, name, name);
    const made: number[] = [];
    const first = await sync('first', async () => {
      for (const GivenName of ['Dee', 'Ed'])
        made.push(await contacts.create('AbstractContact', { GivenName, Name: 'the same' }));
    });
    expect(first).toEqual({
      known: '',
      pulled: ['Ann', 'Bob', 'Cy'],
      pushed: ['Dee', 'Ed'],
      names: ['Ann', 'Bob', 'Cy', 'Dee', 'Ed'],
    });

    await device.set('Contacts:Ann', 'GivenName', 'Anne');
    await device.rm('Contacts:Bob');
    await onDevice(device, 'Flo', 'Flo');
    const second = await sync('second', async () => {
      await contacts.update(made[0]!, { GivenName: 'Dee Dee' });
      await initiator.delete(made[1]!);
    });
    expect(second).toEqual({
      known: 'first',
      pulled: ['Anne', 'Flo'],
      pushed: ['Dee Dee'],
      names: ['Anne', 'Cy', 'Dee Dee', 'Flo'],
    });
    expect(await device.get(`@${made[0]}`, 'GivenName')).toBe('Dee Dee');
    expect(await sync('third', async () => {})).toMatchObject({ known: 'second', pulled: [], pushed: [] });
    expect(await device.findings()).toEqual([]);
  });
});

it('tells of a change in Status', async () => {
  const { device, initiator } = await open({ profile: 'windows7-phone' });
  const status = await serviceOn(initiator, 'Status');
  await device.service('Status', 'MissedCalls', 3);
  expect((await initiator.nextEvent(Event.ServicePropChanged)).params).toEqual([7, status.propertyCode('MissedCalls')]);
  expect(await status.get('MissedCalls')).toBe(3);
});
