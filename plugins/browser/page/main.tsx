import './style/base.css';
import './style/panels.css';
import './style/lists.css';
import { render } from 'preact';
import type { Vocabulary } from '../messages.ts';
import { request } from './api.ts';
import { App } from './app.tsx';
import { follow } from './link.ts';

// A file that is dropped beside its target must not replace the page.
for (const type of ['dragover', 'drop']) addEventListener(type, (event) => event.preventDefault());

const vocabulary = await request<Vocabulary>('vocabulary');
render(<App vocabulary={vocabulary} />, document.body);
void follow(vocabulary);
