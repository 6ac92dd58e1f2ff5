/** The worker's entry point. The build bundles it into `dist/media`. */
import { loadParser } from '../parsers/load-parser.ts';
import { serveJobs } from './serve-jobs.ts';

serveJobs(loadParser);
