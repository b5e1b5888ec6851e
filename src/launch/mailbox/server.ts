/** Reads the mailbox, and answers. A message may come from a sandboxed program, so none is trusted. */
import { fstatSync, readSync, writeFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import type { Settings } from '../../config/settings.js';
import { negated } from '../../config/globs.js';
import type { Hello, Load, Notice, Question, Welcome } from '../../covered/served/protocol.js';
import { withDescriptors } from '../../covered/served/variables.js';
import { startCoverage } from '../../covered/shared/environment.js';
import { createWarn } from '../../covered/shared/warnings.js';
import type { Warn } from '../../errors.js';
import { findImportedFiles, findPreloads } from './deno-preloads.js';
import { Modules } from './modules.js';
import type { MailboxFiles } from './open.js';
import { ThreadHits } from './thread-hits.js';

type Message = (Question & { id: string }) | Notice;

export class Server {
  readonly #files: MailboxFiles;
  readonly #welcome: Welcome;
  readonly #warn: Warn;
  readonly #modules: Modules;
  readonly #hits: ThreadHits;
  /** Where the answer to each question so far is, or will be. */
  readonly #places = new Map<string, Promise<string>>();
  #read = 0;
  #isFinished = false;

  constructor(files: MailboxFiles, settings: Settings) {
    this.#files = files;
    this.#warn = createWarn(settings.dataDir);
    this.#modules = new Modules(settings, files.folder, this.#warn);
    this.#hits = new ThreadHits(settings.dataDir, this.#warn);
    this.#welcome = prepareWelcome(files.folder, settings);
  }

  serve(): void {
    if (this.#isFinished) return;
    for (const line of this.#takeLines()) {
      this.#handle(line).catch((error: Error) => {
        const message = `A message from Bun or Deno could not be handled: ${error.message}`;
        this.#warn({ code: 'hits-lost', message });
      });
    }
  }

  async finish(): Promise<void> {
    await this.#hits.awaitEnds(() => this.serve());
    this.#isFinished = true;
    this.#hits.finish();
    this.#modules.finish();
  }

  #takeLines(): string[] {
    const { requests } = this.#files;
    const bytes = Buffer.allocUnsafe(Math.max(0, fstatSync(requests).size - this.#read));
    const added = bytes.subarray(0, readSync(requests, bytes, 0, bytes.length, this.#read));
    const length = added.lastIndexOf('\n') + 1;
    this.#read += length;
    return added.toString('utf8', 0, length).split('\n').filter(Boolean);
  }

  async #handle(line: string): Promise<void> {
    const message: Message = JSON.parse(line);
    if (message.kind === 'hits') return this.#hits.add(message);
    if (message.kind === 'missed') return this.#modules.nameMissed(message);
    const place = await (message.kind === 'hello' ? this.#greet(message) : this.#load(message));
    if (!this.#isFinished) writeSync(this.#files.replies, `${message.id} ${place}\n`);
  }

  #greet({ pid, deno }: Hello): Promise<string> {
    return this.#answerOnce(pid, async () => {
      const preloads = deno ? findPreloads(pid) : [];
      const files = preloads.flatMap((module) => findImportedFiles(deno!.execPath, deno!.cwd, module));
      this.#modules.nameMissed({
        files,
        cause: "Deno loaded it for a --preload, before mincov's preload ran",
      });
      return { ...this.#welcome, followsPreloads: preloads.length > 0 };
    });
  }

  #load(load: Load): Promise<string> {
    const key = [load.file, load.hash, load.sourceType, load.deno, load.text !== undefined];
    return this.#answerOnce(key, () => this.#modules.load(load));
  }

  #answerOnce(question: unknown, answer: () => Promise<object>): Promise<string> {
    const key = JSON.stringify(question);
    const place = this.#places.get(key) ?? answer().then((found) => this.#write(found));
    this.#places.set(key, place);
    return place;
  }

  /** Returns the offset and the length. */
  #write(answer: object): string {
    if (this.#isFinished) return '';
    const { replies } = this.#files;
    const bytes = Buffer.from(`${JSON.stringify(answer)}\n`);
    const offset = fstatSync(replies).size;
    writeSync(replies, bytes);
    return `${offset} ${bytes.length}`;
  }
}

function prepareWelcome(folder: string, settings: Settings): Welcome {
  const envFile = join(folder, 'deno.env');
  writeFileSync(envFile, `DENO_EXTRA_STDIO_FDS=${withDescriptors(undefined)}\n`);
  return {
    variables: startCoverage({}, JSON.stringify(settings)) as Welcome['variables'],
    envFile,
    flushInterval: settings.flushInterval,
    mayWantPackages: !settings.excludeNodeModules || negated(settings.exclude).length > 0,
    followsPreloads: false,
  };
}
