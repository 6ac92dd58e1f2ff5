import { describe, expect, test } from 'vitest';
import { DataType } from '../../src/protocol/data-types.ts';
import { CAMERA, codes, imported, profileOf, upTo, without } from './dumps.ts';

const SUMMARY = upTo(CAMERA, 'Device info:');
const DEBUG = CAMERA.slice(SUMMARY.length);
const summary = profileOf(SUMMARY);

describe('a summary', () => {
  test('gives the identity, the formats and the storage', () => {
    expect(summary).toMatchObject({
      ...{ manufacturer: 'Heron Optics', model: 'HX-9', deviceVersion: '1.30', serialNumber: '7700412' },
      vendorExtension: { id: 6, version: 110, description: 'heron.example: 1.0;' },
      captureFormats: [0x3801, 0x3000, 0xb1f0],
    });
    expect(codes(summary.formats)).toEqual([0x3001, 0x3801, 0x3008, 0x300d, 0x3006, 0xb1f0]);
    expect(summary.storages).toEqual([
      {
        ...{ id: 0x1_0001, description: '', volume: 'OTTILIE', type: 4, filesystem: 3, access: 2 },
        ...{ capacity: 3965190144, free: 1000000123, freeObjects: 0xffff_ffff },
      },
    ]);
  });

  test('gives each property its form and its raw value, and repeats a failed query', () => {
    expect(summary.deviceProperties).toMatchObject([
      { code: 0x5001, type: DataType.UINT8, writable: false, currentValue: 85, form: { min: 0, max: 100, step: 5 } },
      { code: 0x5003, writable: true, currentValue: '640x480', form: { values: ['4000x3000', '640x480'] } },
      { code: 0x5007, currentValue: 560, form: { values: [280, 560, 800] } },
      { code: 0x5010, currentValue: -1000, form: { min: -2000, max: -500, step: 500 } },
      { code: 0x501e, currentValue: "Ottilie O'Dell" },
      {
        code: 0xd701,
        type: DataType.AUINT32,
        currentValue: [16, 9],
        form: {
          values: [
            [3, 4],
            [16, 9],
          ],
        },
      },
      { code: 0xd702 },
      { code: 0xd703 },
    ]);
    expect(summary.replies).toEqual([{ operation: 0x1014, params: [0xd702], response: 0x201b }]);
  });

  test('decides the operations that it speaks of, and says that the rest are filled in', () => {
    expect([0x100b, 0x100d, 0x100e, 0x101c].map((code) => summary.operations.includes(code))).toEqual([
      false,
      true,
      true,
      false,
    ]);
    expect(imported(SUMMARY).notes).toContainEqual(expect.stringContaining('no list of operations'));
  });

  test('in the newer layout gives the same properties', () => {
    const types = { 2: 'u8 ', 3: 'i16', 4: 'u16', ffff: 'str', 4006: '[u32]' };
    const newer = SUMMARY.replace(
      / ?\(?0x(\w{4})\)?:\((.*?)\) \(type=0x(\w+)\)/g,
      (_, code, access, type) => `   (${code} ${access === 'readwrite' ? 'rw' : 'ro'} ${types[type]}):`,
    )
      .replace('0xd702: error 201b on query.', '(d702 -- ---): PTP error 201b on query')
      .replace('0xd703:', '(d703):')
      .replace('800]', '800, ... (70 values)]');
    expect(newer).not.toContain('type=');
    expect(profileOf(newer)).toEqual(summary);
  });

  const translations = {
    German: `Manufacturer=Hersteller|Model:=Modell:|Serial Number=Seriennummer|Vendor Extension Description=Beschreibung der Vendor Extension|Capture Formats=Aufnahmeformate|Display Formats=Anzeigeformate|Unknown(=Unbekannt (|No File Deletion=kein Löschen von Dateien|File Upload=Hochladen von Dateien|Generic Image Capture=Generische Bild Aufnahme|No Open Capture=keine Offene Aufnahme|StorageDescription: None=Beschreibung des Speichergeräts: Keine|Removable RAM (memory card)=Entfernbarer Speicher (Karte)|Read Only with Object deletion=Nur Lesen und Löschen|Maximum Capability=Maximale Kapazität|read only=schreibgeschützt|readwrite=schreibbar| error 201b on query.=PTP Fehler 201b beim Abfragen|not read out=nicht ausgelesen`,
    French: `Manufacturer:=Fabricant\u00a0:|Model:=Modèle\u00a0:|Version:=Version\u00a0:|Serial Number:=Numéro de série\u00a0:|Vendor Extension ID:=Identifiant du fabricant\u00a0:|Vendor Extension Description:=Description du fabricant\u00a0:|Capture Formats:=Formats d'acquisition\u00a0:|Display Formats:=Formats d'affichage\u00a0:|Unknown(=Inconnu(|No File Deletion=Pas de fichier supprimé|Generic Image Capture=Acquisition d'image générique|No Open Capture=Pas de capture possible|: None= : Aucune|Removable RAM (memory card)=RAM amovible (carte mémoire)|Read Only with Object deletion=Lecture seul avec suppression d'objet| MB)= Mo)|read only=lecture seule|readwrite=lecture et écriture|error 201b on query=erreur 201b pour cette requête|not read out=n'a pas pu être lue`,
    Spanish: `Manufacturer=Fabricante|Model:=Modelo:|Version:=Versión:|Serial Number=Número serial|Vendor Extension Description=Descripción de Extensión de Proveedor|Capture Formats=Formatos de Captura|Display Formats=Formatos de Pantalla|No File Deletion=Ningún Borrado de Fichero|No Open Capture=Captura No Abierta|None=Ninguno|Removable RAM (memory card)=RAM retirable (tarj. memoria)|Read Only with Object deletion=Solo Lectura con Objeto borrado|read only=solo lectura|not read out=no lee fuera`,
    Italian: `Manufacturer=Produttore|Model:=Modello:|Version:=Versione:|Serial Number=Numero di serie|Capture Formats=Formati di cattura|Display Formats=Formati di visualizzazione|No File Deletion=Nessuna eliminazione file|None=Nessuno|read only=solo lettura|readwrite=lettura scrittura|error 201b on query=errore 201b alla richiesta`,
    Russian: 'Manufacturer=Производитель|Model:=Модель:|None=Нет|read only=только для чтения|readwrite=чтение и запись',
  };
  test.each(Object.entries(translations))('in %s gives the same device', (_, words) => {
    const pairs = words.split('|').map((pair) => pair.split('='));
    expect(profileOf(pairs.reduce((text, [from, to]) => text.replaceAll(from, to), SUMMARY))).toEqual(summary);
  });

  test('with object properties gives them to each format', () => {
    const list =
      'Supported MTP Object Properties:\n\tJPEG/3801: dc01/StorageID\ndc07/ObjectFileName\n\tUnknown(b1f0)/b1f0: dc04/ObjectSize\n';
    const { formats, operations } = profileOf(SUMMARY.replace('\nDevice Capabilities', `${list}$&`));
    expect(formats.map(({ code, properties }) => [code, codes(properties)])).toEqual([
      [0x3801, [0xdc01, 0xdc07]],
      [0xb1f0, [0xdc04]],
    ]);
    expect(operations).toContain(0x9801);
  });

  test('with no store under its heading has no storage', () => {
    expect(profileOf(without(SUMMARY, 'store_', 'Device Property Summary')).storages).toEqual([{ absent: true }]);
  });
});

describe('a debug log', () => {
  const debug = profileOf(DEBUG);

  test('gives the lists of codes', () => {
    expect(debug).toMatchObject({ serialNumber: '7700412', standardVersion: 110, events: [0x4002] });
    expect(debug.operations).toEqual([0x1001, 0x1002, 0x1003, 0x1004, 0x1005, 0x1007, 0x1008, 0x1009, 0x1014, 0x9a77]);
    expect(codes(debug.deviceProperties)).toEqual([0x5007, 0x5001, 0xd704]);
  });

  test.each(['0.273417 PTP2/ptp2/library.c(2): ', '12.000301 print_debug_deviceinfo      (2): '])(
    'gives the same with "%s" before each line',
    (prefix) => expect(profileOf(DEBUG.replace(/^(?=.)/gm, prefix))).toEqual(debug),
  );

  test('gives the first DeviceInfo, which libgphoto2 has not yet rewritten', () => {
    expect(profileOf(DEBUG + DEBUG.replace('0x00000006', '0x0000000b').replace('0x1014', '0x9999'))).toEqual(debug);
  });

  test.each([
    "0.01 gp_abilities_list_detect_usb(2): Found 'Heron:HX-9' (0x1209,0xbe1)",
    'Looking for USB device (vendor 0x1209, product 0xbe1)... found.',
    'Bus 001 Device 001: ID 1d6b:0002 Linux Foundation\nBus 001 Device 007: ID 1209:0be1 Heron Optics',
  ])('takes the USB IDs from "%s"', (line) => {
    expect(profileOf(`${line}\n${DEBUG}`).usb).toMatchObject({ vendorId: 0x1209, productId: 0x0be1 });
  });

  test("beside a summary decides the operations, and its properties come first with the summary's descriptions", () => {
    const { operations, deviceProperties } = profileOf(CAMERA);
    expect(operations).toEqual(debug.operations);
    expect(codes(deviceProperties).slice(0, 4)).toEqual([0x5007, 0x5001, 0xd704, 0x5003]);
    expect(deviceProperties[0]).toEqual(summary.deviceProperties[2]);
  });

  test('takes back an extension ID that libgphoto2 invented', () => {
    expect(profileOf(DEBUG.replace('0x00000006', '0x0000fffb')).vendorExtension.id).toBe(6);
  });

  test("answers a maker's handshake only for that maker", () => {
    const advertising = DEBUG.replace('0x9a77', '0x9114');
    expect(profileOf(advertising).replies).toBeUndefined();
    expect(profileOf(advertising.replace('Heron Optics', 'Canon Inc.')).replies).toEqual([
      { operation: 0x9114, params: [], response: 0x2001 },
    ]);
  });
});

test('a configuration tree alone gives the names and the raw properties', () => {
  const tree = profileOf(
    [
      '/main/status/cameramodel\nLabel: Camera Model\nType: TEXT\nCurrent: HX-9\nEND',
      '/main/capturesettings/f-number\nLabel: F-Number\nType: RADIO\nCurrent: f/5.6\nEND',
      '/main/other/5001\nLabel: Battery Level\nType: MENU\nCurrent: 2\nChoice: 0 1\nChoice: 1 2',
      '/main/other/d701\nReadonly: 0\nType: RANGE\nCurrent: -3\nBottom: -9\nTop: 70000\nStep: 1\nEND',
      '/main/other/d702\nReadonly: 1\nType: TEXT\nCurrent: 18-55mm\nEND',
    ].join('\n'),
  );
  expect(tree.model).toBe('HX-9');
  expect(tree.deviceProperties).toMatchObject([
    { code: 0x5001, type: DataType.UINT8, writable: false, currentValue: 2, form: { values: [1, 2] } },
    { code: 0xd701, type: DataType.INT32, writable: true, currentValue: -3, form: { min: -9, max: 70000 } },
    { code: 0xd702, type: DataType.STR, writable: false, currentValue: '18-55mm' },
  ]);
});
