/** What UPnP says of an MTP/IP device. Microsoft's own text is not public; this follows devices that Windows accepts. */
import { hex, printable } from '../../common/text.ts';
import { element, group, type Lines, textElement } from '../../profile/xml/write/markup.ts';
import type { Responder } from '../../responder/responder.ts';
import { deviceGuid, friendlyName } from '../ptpip/handshake.ts';

export const DEVICE_TYPE = 'urn:microsoft-com:device:mtp:1';
export const SERVICE_TYPE = 'urn:microsoft-com:service:MtpNullService:1';

export const Path = { Page: '/', Device: '/device.xml', Service: '/service.xml', Control: '/control' } as const;

/** The GUID of the PTP/IP handshake, so that an initiator can tell that the two are one device. */
export const uniqueDeviceName = (responder: Responder): string =>
  deviceGuid(responder)
    .toString('hex')
    .replace(/^(.{8})(.{4})(.{4})(.{4})(.*)/, 'uuid:$1-$2-$3-$4-$5');

/** XML 1.0 cannot hold most control characters, even as references. */
const fields = (texts: Readonly<Record<string, string | number>>): Lines =>
  Object.entries(texts).map(([name, text]) =>
    textElement(name, printable(String(text)).replace(/[\ufffe\uffff]/g, '?')),
  );

const document = (root: Lines): string => ['<?xml version="1.0" encoding="utf-8"?>', ...root, ''].join('\n');

const SPEC_VERSION = group('specVersion', {}, fields({ major: 1, minor: 0 }));

const NAMESPACES = {
  xmlns: 'urn:schemas-upnp-org:device-1-0',
  'xmlns:pnpx': 'http://schemas.microsoft.com/windows/pnpx/2005/11',
  'xmlns:df': 'http://schemas.microsoft.com/windows/2008/09/devicefoundation',
};

const SERVICE = fields({
  serviceType: SERVICE_TYPE,
  serviceId: 'urn:microsoft-com:serviceId:MtpNullService',
  SCPDURL: Path.Service,
  controlURL: Path.Control,
  // UPnP Device Architecture 1.0 §2.1: present but empty, since no variable is evented.
  eventSubURL: '',
});

export function deviceDescription(responder: Responder): string {
  const { manufacturer, model, serialNumber, usb } = responder.profile;
  const device = [
    ...fields({
      'pnpx:X_hardwareId': `VEN_${hex(usb.vendorId).slice(2)}&DEV_${hex(usb.productId).slice(2)}`,
      'pnpx:X_compatibleId': DEVICE_TYPE,
      'pnpx:X_deviceCategory': 'MediaDevices',
      'df:X_deviceCategory': 'Multimedia.DMP',
      deviceType: DEVICE_TYPE,
      friendlyName: friendlyName(responder),
      manufacturer,
      modelDescription: `${manufacturer} ${model}`,
      modelName: model,
      serialNumber,
      UDN: uniqueDeviceName(responder),
    }),
    ...group('serviceList', {}, group('service', {}, SERVICE)),
    ...fields({ presentationURL: Path.Page }),
  ];
  return document(group('root', NAMESPACES, [...SPEC_VERSION, ...group('device', {}, device)]));
}

const VARIABLE = element(
  'stateVariable',
  { sendEvents: 'no' },
  fields({ name: 'X_MtpNullVariable', dataType: 'string' }),
);

export const SERVICE_DESCRIPTION = document(
  group('scpd', { xmlns: 'urn:schemas-upnp-org:service-1-0' }, [
    ...SPEC_VERSION,
    ...group('serviceStateTable', {}, VARIABLE),
  ]),
);

const ENVELOPE = {
  'xmlns:s': 'http://schemas.xmlsoap.org/soap/envelope/',
  's:encodingStyle': 'http://schemas.xmlsoap.org/soap/encoding/',
};
const ERROR = group(
  'UPnPError',
  { xmlns: 'urn:schemas-upnp-org:control-1-0' },
  fields({ errorCode: 401, errorDescription: 'Invalid Action' }),
);
const FAULT = [...fields({ faultcode: 's:Client', faultstring: 'UPnPError' }), ...group('detail', {}, ERROR)];

/** §3.2.2. The service has no actions, so this answers them all. */
export const INVALID_ACTION = document(group('s:Envelope', ENVELOPE, group('s:Body', {}, group('s:Fault', {}, FAULT))));
