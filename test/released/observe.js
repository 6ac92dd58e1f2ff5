/** What a device says of itself, as each response code and dataset in hex, by the request that gave it. */
export async function describeDevice(initiator) {
  const answers = {};
  const ask = async (name, code, ...params) => {
    const { code: response, data } = await initiator.transact(code, params);
    answers[[name, ...params.map((param) => param.toString(16))].join(' ')] =
      `${response.toString(16)} ${data.toString('hex')}`.trim();
  };
  const { operationsSupported, devicePropertiesSupported, playbackFormats } = await initiator.deviceInfo();
  await ask('GetDeviceInfo', 0x1001);
  for (const id of await initiator.storageIds()) await ask('GetStorageInfo', 0x1005, id);
  for (const property of devicePropertiesSupported) await ask('GetDevicePropDesc', 0x1014, property);
  for (const format of operationsSupported.includes(0x9802) ? playbackFormats : [])
    for (const property of await initiator.objectPropsSupported(format))
      await ask('GetObjectPropDesc', 0x9802, property, format);
  return answers;
}
