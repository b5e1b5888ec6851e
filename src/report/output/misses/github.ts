/** For GitHub Actions: annotates the uncovered lines, and adds the Markdown summary to the job's page. */
import { appendFileSync } from 'node:fs';
import type { Context } from 'istanbul-lib-report';
import { cannotWrite } from '../../../data/file-errors.js';
import { toProjectPath } from '../../../data/paths.js';
import { findRepository } from '../../../subset/git/repository.js';
import { type FileMisses, findMisses } from './find-misses.js';
import { summarize } from './markdown.js';
import { type MissesOptions, writeLines } from './options.js';

export class GithubReport {
  constructor(private readonly options: MissesOptions) {}

  execute(context: Context): void {
    const { projectRoot, file = '-' } = this.options;
    // GitHub knows a file by its path in the repository, not in a package.
    const top = findRepository(projectRoot)?.top ?? process.env.GITHUB_WORKSPACE ?? projectRoot;
    const annotations = findMisses(context, projectRoot).flatMap((missed) => annotate(missed, top));
    // The command's last line may be unfinished, and an annotation must start a line.
    writeLines(context, file, annotations.length > 0 ? ['', ...annotations] : []);
    const page = process.env.GITHUB_STEP_SUMMARY;
    if (!page) return;
    try {
      appendFileSync(page, `\n${summarize(context, this.options).join('\n')}\n`);
    } catch (error) {
      throw cannotWrite(page, error);
    }
  }
}

/** GitHub shows few annotations, so uncovered lines that follow each other share one. */
function annotate({ coverage, misses }: FileMisses, top: string): string[] {
  const ranges: { line: number; end: number; part?: string }[] = [];
  for (const { line, part } of misses) {
    const last = ranges.at(-1);
    if (last && !last.part && !part && last.end === line - 1) last.end = line;
    else ranges.push({ line, end: line, part });
  }
  const file = escape(toProjectPath(top, coverage.path), /[%\r\n:,]/g);
  return ranges.map(({ line, end, part }) => {
    const message =
      line === end ? `Line ${line}${part ? `: ${part}` : ' never ran'}.` : `Lines ${line}-${end} never ran.`;
    return `::warning file=${file},line=${line},endLine=${end},title=Not covered::${escape(message, /[%\r\n]/g)}`;
  });
}

function escape(text: string, special: RegExp): string {
  return text.replace(special, (character) => encodeURIComponent(character));
}
