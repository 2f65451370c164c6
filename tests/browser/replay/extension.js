// Stands in for a kernel in VS Code: running a cell gives the outputs that it has in run.ipynb.

// biome-ignore lint/correctness/noUnresolvedImports: VS Code provides it
const vscode = require("vscode");

exports.activate = () => {
  const { createNotebookController: create } = vscode.notebooks;
  create("replay", "jupyter-notebook", "Replay", replay).supportsExecutionOrder = true;
  vscode.window.setStatusBarMessage("Replay is ready");
};

let count = 100;

async function replay(cells, notebook, controller) {
  const path = vscode.Uri.joinPath(notebook.uri, "../run.ipynb");
  const run = await vscode.workspace.openNotebookDocument(path);
  for (const cell of cells) {
    const execution = controller.createNotebookCellExecution(cell);
    execution.executionOrder = ++count;
    execution.start();
    execution.clearOutput();
    for (const { items, metadata } of run.cellAt(cell.index).outputs) {
      execution.appendOutput(new vscode.NotebookCellOutput(items, metadata));
    }
    execution.end(true);
  }
}
