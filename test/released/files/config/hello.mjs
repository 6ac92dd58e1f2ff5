export default { name: 'hello', setup: (device) => device.publish('hello', 'loaded') };
