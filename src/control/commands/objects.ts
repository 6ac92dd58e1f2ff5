/** The device's owner changes its content. Protection and read-only access bind initiators, not the owner. */
import { createReadStream, statSync } from 'node:fs';
import { causeOf, InputError } from '../../common/errors.ts';
import { parseBase64, parseSize } from '../../common/parse.ts';
import { quote } from '../../common/text.ts';
import { Response } from '../../protocol/codes.ts';
import { collect } from '../../protocol/messages.ts';
import { MAX_PATH_DEPTH } from '../../protocol/names.ts';
import { CHUNK_SIZE, type Content, MemoryContent } from '../../store/content/content.ts';
import { GeneratedContent } from '../../store/content/generated-content.ts';
import { isPartName } from '../../store/host/part-files.ts';
import type { Stores } from '../../store/stores.ts';
import { FileObject, FolderObject, type StoreObject } from '../../store/tree/store-object.ts';
import { moveObject } from '../../store/write/copying.ts';
import { Deletion } from '../../store/write/deletion.ts';
import { Edit } from '../../store/write/edit.ts';
import { Upload } from '../../store/write/upload.ts';
import { argument, type Command, CommandError, command } from '../command.ts';
import type { Controlled } from '../controlled.ts';
import { findChild, findObject, follow } from '../paths.ts';
import { objectEntry } from '../results.ts';

export const MAX_READ_SIZE = 16 * 1024 * 1024;

function hostFile(path: string): Content {
  try {
    const stats = statSync(path);
    if (!stats.isFile()) throw new Error('it is not a file');
    return { size: stats.size, locate: () => path, read: () => createReadStream(path, { highWaterMark: CHUNK_SIZE }) };
  } catch (error) {
    throw new InputError(`${quote(path)} cannot be read: ${causeOf(error)}`);
  }
}

function requireFolder(object: StoreObject): FolderObject {
  if (object instanceof FolderObject) return object;
  throw new InputError(`${quote(object.path)} is a file, not a folder`);
}

const UNAVAILABLE = { response: Response.StoreNotAvailable };

function requireUsable(stores: Stores, { storage }: StoreObject): void {
  if (stores.locked) throw new CommandError('the device is locked; unlock it first', UNAVAILABLE);
  if (!storage.inserted) throw new CommandError('that store is ejected; insert it first', UNAVAILABLE);
}

/** Each folder is followed by what it holds. */
function inTreeOrder(top: FolderObject, objects: readonly StoreObject[]): StoreObject[] {
  const listed = new Set(objects);
  const below = (folder: FolderObject): StoreObject[] =>
    [...(folder.children?.values() ?? [])]
      .filter((child) => listed.has(child))
      .flatMap((child) => [child, ...(child instanceof FolderObject ? below(child) : [])]);
  return below(top);
}

/** Checked for the whole path first, so that a bad last name leaves no new folders behind. */
function requireNewNames(folder: FolderObject, names: readonly string[]): void {
  if (folder.depth + names.length > MAX_PATH_DEPTH)
    throw new InputError(`this path is too deep; use up to ${MAX_PATH_DEPTH} levels`);
  const isRefused = (name: string): boolean =>
    isPartName(name) || (!folder.children?.has(name) && !folder.storage.medium.accepts(folder, name));
  const refused = names.find(isRefused);
  if (refused !== undefined) throw new InputError(`this store cannot hold the name ${quote(refused)}; choose another`);
}

async function rewrite(stores: Stores, file: FileObject, content: Content): Promise<void> {
  await new Edit(stores, file).perform(undefined, async (edit) => {
    await edit.resize(0);
    await edit.write(0, content.size, content.read(0, content.size));
  });
}

async function create(
  stores: Stores,
  folder: FolderObject,
  names: readonly string[],
  content: Content,
): Promise<StoreObject> {
  folder.storage.space.reserve(content.size).release();
  const parent = stores.ensureFolder(folder, names.slice(0, -1), undefined);
  const upload = new Upload(stores, { parent, name: names.at(-1) ?? '', size: content.size });
  try {
    return await upload.copyFrom(content, undefined);
  } finally {
    upload.abandon();
  }
}

export const objectCommands = ({ responder: { stores } }: Controlled): Command[] => [
  command({
    name: 'ls',
    summary: 'List a folder, or the top of every store. offset and limit take a part; self=1 gives the folder itself',
    arguments: {
      path: argument.optional(),
      recursive: argument.flag(),
      self: argument.flag(),
      offset: argument.named(parseSize),
      limit: argument.named(parseSize),
    },
    run({ path, recursive, self, offset = 0, limit = Number.POSITIVE_INFINITY }) {
      const tops =
        path === undefined
          ? stores.all.filter((each) => !stores.checkRoot(each).isRootMissing).map(({ root }) => root)
          : [findObject(stores, path)];
      const objects = tops.flatMap((top) => {
        if (self || !(top instanceof FolderObject)) return [top];
        if (recursive) return inTreeOrder(top, stores.descendants(top));
        // Only the first part catches up with the host, or a large folder would be read again for each part.
        return offset === 0 ? stores.list(top) : [...stores.tree.children(top).values()];
      });
      return objects.slice(offset, offset + limit).map((object) => objectEntry(stores, object));
    },
  }),

  command({
    name: 'cat',
    summary: "Give a file's bytes in base64; or with thumbnail=1 its thumbnail's, which are none if it has none",
    arguments: {
      path: argument.required(),
      offset: argument.named(parseSize),
      length: argument.named(parseSize),
      thumbnail: argument.flag(),
    },
    async run({ path, offset = 0, length, thumbnail }) {
      stores.refresh(findObject(stores, path));
      const file = findObject(stores, path);
      if (!(file instanceof FileObject)) throw new InputError(`${quote(path)} is a folder; use ls`);
      const content = thumbnail
        ? new MemoryContent((await stores.media.readSample(file)) ?? new Uint8Array())
        : file.content;
      const whole = thumbnail ? content.size : file.size;
      const size = Math.max(0, Math.min(length ?? whole, whole - offset));
      const bytes = await collect({ size, chunks: content.read(offset, size) }, MAX_READ_SIZE);
      if (!bytes) throw new InputError(`cat gives up to ${MAX_READ_SIZE} bytes at a time; add offset and length`);
      return { size: whole, base64: Buffer.from(bytes).toString('base64') };
    },
  }),

  command({
    name: 'add',
    summary: 'Add a file, from text, base64, a host file or a generated size; or a folder, if the path ends in /',
    arguments: {
      path: argument.required(),
      content: argument.optional(),
      text: argument.named(),
      base64: argument.named(parseBase64),
      from: argument.named(hostFile),
      size: argument.named(parseSize),
      replace: argument.flag(),
    },
    async run({ path, content, text, base64, from, size, replace }) {
      const { reached, missing } = follow(stores, path);
      const isFolder = /[/\\]$/.test(path);
      const given = [content, text, base64, from, size].filter((source) => source !== undefined).length;
      if (given > (isFolder ? 0 : 1))
        throw new InputError(
          isFolder ? 'a folder has no content; leave out the final /' : 'add takes one kind of content',
        );
      requireUsable(stores, reached);
      if (missing.length > 0) requireNewNames(requireFolder(reached), missing);
      if (isFolder) return objectEntry(stores, stores.ensureFolder(requireFolder(reached), missing, undefined));

      const fullPath = [reached.path, ...missing].filter(Boolean).join('/');
      const bytes =
        from ??
        (size === undefined
          ? new MemoryContent(base64 ?? Buffer.from(content ?? text ?? ''))
          : new GeneratedContent('', fullPath, size));
      if (missing.length > 0) return objectEntry(stores, await create(stores, requireFolder(reached), missing, bytes));
      if (!replace || !(reached instanceof FileObject))
        throw new InputError(`${quote(path)} exists already; add replace=1 to rewrite a file`);
      await rewrite(stores, reached, bytes);
      return objectEntry(stores, reached);
    },
  }),

  command({
    name: 'rm',
    summary: 'Delete a file, or a folder with all that is in it',
    arguments: { path: argument.required() },
    run({ path }) {
      const object = findChild(stores, path);
      requireUsable(stores, object);
      const deletion = new Deletion(stores, undefined);
      deletion.delete(object);
      deletion.finish();
    },
  }),

  command({
    name: 'mv',
    summary: 'Rename an object, or move it into a folder. It keeps its handle',
    arguments: { from: argument.required(), to: argument.required() },
    async run({ from, to }) {
      const object = findChild(stores, from);
      const { handle } = object;
      const { reached, missing } = follow(stores, to);
      if (missing.length === 0 && reached instanceof FileObject)
        throw new InputError(`${quote(to)} exists already; remove it first`);
      if (missing.length > (/[/\\]$/.test(to) ? 0 : 1))
        throw new InputError(`the folder of ${quote(to)} does not exist; add it first`);
      const [folder, name] = [requireFolder(reached), missing[0] ?? object.name];
      if (object.contains(folder)) throw new InputError(`${quote(from)} cannot be moved into itself`);
      if ((stores.child(folder, name) ?? object) !== object)
        throw new InputError(`${quote(to)} holds ${quote(name)} already; remove it first`);
      for (const end of [object, folder]) requireUsable(stores, end);
      if (folder.storage === object.storage) stores.relocate(object, folder, name, Response.AccessDenied, undefined);
      else if (name === object.name) await moveObject(stores, object, folder, undefined);
      else throw new InputError('an object keeps its name when it moves to another store; move it, then rename it');
      return objectEntry(stores, stores.tree.get(handle) ?? object);
    },
  }),
];
