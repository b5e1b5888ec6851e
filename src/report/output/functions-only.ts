/** Istanbul's tables show 0 in every column of a row that has no lines, which would hide `--measure functions`. */
import type { CoverageMap, CoverageSummary } from 'istanbul-lib-coverage';
import type { Context, ReportNode } from 'istanbul-lib-report';

export function showFunctionsAlone(context: Context, map: CoverageMap): void {
  if (map.files().some((file) => map.fileCoverageFor(file).toSummary().lines.total > 0)) return;
  const getTree = context.getTree.bind(context);
  context.getTree = (summarizer) => {
    const tree = getTree(summarizer);
    tree.visit({ onSummary: countFunctionsAsContent, onDetail: countFunctionsAsContent }, context);
    return tree;
  };
}

/** A node keeps its two summaries: of its own files, and of all below it. */
function countFunctionsAsContent(node: ReportNode): void {
  const summaries: (CoverageSummary | null)[] = [
    node.getCoverageSummary(true),
    node.getCoverageSummary(false),
  ];
  for (const summary of summaries) if (summary) summary.isEmpty = () => summary.functions.total === 0;
}
