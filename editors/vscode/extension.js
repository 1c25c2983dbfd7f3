// Starts `elab2rs lsp` for Elab files.

const { workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

exports.activate = () => {
  const command = workspace.getConfiguration("elab").get("command");
  client = new LanguageClient(
    "elab",
    "Elab",
    { command, args: ["lsp"] },
    {
      documentSelector: [{ language: "elab" }],
      synchronize: { fileEvents: workspace.createFileSystemWatcher("**/*.{elab,elaine}") },
    },
  );
  return client.start();
};

exports.deactivate = () => client?.stop();
