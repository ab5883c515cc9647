import {
  type CodeAction,
  CodeActionKind,
  type CodeActionParams,
  CodeActionTriggerKind,
  Command,
  ErrorCodes,
  LSPErrorCodes,
  type Range,
  ResponseError,
  type TextEdit,
  type WorkspaceEdit,
} from "vscode-languageserver";
import type { OpenDocument } from "../document.js";
import type { Feature } from "../feature.js";
import { otherFormOf } from "./other-form.js";
import { quickFixes } from "./quick-fixes.js";

const { QuickFix, RefactorRewrite } = CodeActionKind;
/** Editors ask at every move of the cursor. Up to this length, converting costs less than a keystroke does. */
const LONGEST_CONVERTED_AT_ONCE = 32_000;
const APPLY = "lpcsave.applyEdit";

const textHasChanged = (): ResponseError =>
  new ResponseError(LSPErrorCodes.ContentModified, "the text has changed since");

export const actions: Feature = (connection, documents, client) => {
  const { codeActionLiteralSupport, resolveSupport, disabledSupport } = client.textDocument?.codeAction ?? {};
  const { documentChanges, resourceOperations } = client.workspace?.workspaceEdit ?? {};

  /** With the version, an editor refuses an edit of a text that has changed since. */
  function editOf({ uri, version }: OpenDocument, edits: TextEdit[]): WorkspaceEdit {
    if (documentChanges || resourceOperations) return { documentChanges: [{ textDocument: { uri, version }, edits }] };
    return { changes: { [uri]: edits } };
  }

  function fixes(document: OpenDocument, range: Range): CodeAction[] {
    return quickFixes(document, range).map(({ title, diagnostic, edits }) => {
      return { title, kind: QuickFix, diagnostics: [diagnostic], isPreferred: true, edit: editOf(document, edits) };
    });
  }

  function conversion(document: OpenDocument, isAskedFor: boolean): CodeAction[] {
    const form = otherFormOf(document);
    if (!form) return [];
    const action = { title: form.title, kind: RefactorRewrite };
    if (document.content.text.length > LONGEST_CONVERTED_AT_ONCE) {
      const { uri, version } = document;
      if (codeActionLiteralSupport && resolveSupport?.properties.includes("edit"))
        return [{ ...action, data: { uri, version } }];
      if (!isAskedFor) return [];
    }
    const { value: edits, error } = form.edit();
    if (!error) return [{ ...action, edit: editOf(document, edits) }];
    return disabledSupport ? [{ ...action, disabled: { reason: error.message } }] : [];
  }

  function actionsAt({ textDocument, range, context: { only, triggerKind } }: CodeActionParams): CodeAction[] {
    const document = documents.get(textDocument.uri);
    if (!document) return [];
    const wants = (kind: string): boolean => only?.some((wanted) => `${kind}.`.startsWith(`${wanted}.`)) ?? true;
    return [
      ...(wants(QuickFix) ? fixes(document, range) : []),
      ...(wants(RefactorRewrite) ? conversion(document, triggerKind !== CodeActionTriggerKind.Automatic) : []),
    ];
  }

  // Such an editor takes only commands, and the server must then ask it to make the edit.
  if (!codeActionLiteralSupport) {
    if (!client.workspace?.applyEdit) return {};
    connection.onCodeAction((params) => {
      const { uri } = params.textDocument;
      const version = documents.get(uri)?.version;
      return actionsAt(params).flatMap(({ title, edit }) =>
        edit ? Command.create(title, APPLY, { uri, version, edit }) : [],
      );
    });
    connection.onExecuteCommand(async ({ command, arguments: [offer] = [] }) => {
      if (command !== APPLY || !offer?.edit)
        throw new ResponseError(ErrorCodes.InvalidParams, "no such command was offered");
      if (documents.get(offer.uri)?.version !== offer.version) throw textHasChanged();
      await connection.workspace.applyEdit({ edit: offer.edit });
    });
    return { codeActionProvider: true, executeCommandProvider: { commands: [APPLY] } };
  }

  connection.onCodeAction(actionsAt);
  connection.onCodeActionResolve((action) => {
    if (!action.data) return action;
    const document = documents.get(action.data.uri);
    const form = document && document.version === action.data.version ? otherFormOf(document) : undefined;
    if (!document || !form) throw textHasChanged();
    const { value: edits, error } = form.edit();
    if (error) throw new ResponseError(LSPErrorCodes.RequestFailed, error.message);
    return { ...action, edit: editOf(document, edits) };
  });

  return { codeActionProvider: { codeActionKinds: [QuickFix, RefactorRewrite], resolveProvider: true } };
};
