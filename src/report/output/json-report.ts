/** Writes what Istanbul's `json` reporter does, but lets each file's coverage give its own text. */
import type { Context, ReportNode } from 'istanbul-lib-report';
import { stringifyCoverage } from '../istanbul/lazy-file.js';

export class JsonReport {
  readonly #file: string;

  constructor({ file }: { file?: string }) {
    this.#file = file || 'coverage-final.json';
  }

  execute(context: Context): void {
    const entries: string[] = [];
    const onDetail = (node: ReportNode): void => {
      const coverage = node.getFileCoverage();
      entries.push(`${JSON.stringify(coverage.path)}: ${stringifyCoverage(coverage)}\n`);
    };
    context.getTree().visit({ onDetail }, context);
    const writer = context.writer.writeFile(this.#file);
    writer.println(`{${entries.join()}}`);
    writer.close();
  }
}
