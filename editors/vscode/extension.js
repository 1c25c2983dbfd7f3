// Starts `elab2rs lsp` for Elab files.

const { workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

function start() {
  const command = workspace.getConfiguration("elab").get("command");
  client = new LanguageClient(
    "elab",
    "Elab",
    { command, args: ["lsp"] },
    { documentSelector: [{ language: "elab" }] },
  );
  return client.start();
}

// The server starts in the workspace's folder, where Windows would look for `elab2rs` first.
exports.activate = (context) => {
  if (workspace.isTrusted) return start();
  context.subscriptions.push(workspace.onDidGrantWorkspaceTrust(start));
};

exports.deactivate = () => client?.stop();
