export { recordedOperations } from './answers.ts';
export { type RecordedDevice, recordedProfile } from './format.ts';
export { recordedObjects } from './objects.ts';
export { recordPlugin } from './record.ts';
export { readRecording } from './recording.ts';
export { replayPlugin } from './replay.ts';
