export * from './codes/device-property.ts';
export * from './codes/event.ts';
export * from './codes/format.ts';
export * from './codes/object-property.ts';
export * from './codes/operation.ts';
export * from './codes/response.ts';
