//! Commands for an editor such as Helix, which has no code lenses, passes no file to a command, and shows
//! neither its result nor its error.

use std::path::Path;

use fleece_ide::{CodeLens, LensAction};
use lsp_types::{
    CodeAction, CodeActionKind, CodeActionOrCommand, Command, ExecuteCommandParams, MessageType, Range, Url,
};
use serde_json::{Value, json};
use tower_lsp::Client;
use tower_lsp::jsonrpc::Result;

use crate::capabilities::Editor;
use crate::commands::Commands;
use crate::convert::failed;
use crate::requests::Document;
use crate::session::Shared;

/// These only give data, so there is no use in offering them.
pub(crate) const SILENT_COMMANDS: [&str; 3] = ["fleece.debug", "fleece.graph", "fleece.page"];

/// The document's lenses as code actions.
pub(crate) fn actions(it: &Document<'_>, range: Range, can_stop: bool) -> Vec<CodeActionOrCommand> {
    let range = it.text_range(range);
    let of_lens = |lens: CodeLens| {
        let file = lens.target.file_name()?.to_string_lossy();
        let (title, command, test) = match lens.action {
            LensAction::Run => (format!("Run {file}"), "fleece.run", None),
            LensAction::Inspect => (format!("Inspect {file}"), "fleece.inspect", None),
            LensAction::Test(None) => (lens.title, "fleece.test", None),
            LensAction::Test(Some(name)) => {
                lens.range.intersect(range)?;
                (format!("Run test {name}"), "fleece.test", Some(json!(name)))
            }
            LensAction::Debug => return None,
        };
        let arguments = std::iter::once(json!(it.translator.uri(&lens.target)?)).chain(test);
        Some(Command::new(title, command.to_owned(), Some(arguments.collect())))
    };
    let stop = can_stop.then(|| Command::new("Stop all runs".to_owned(), "fleece.stop".to_owned(), None));
    let as_action = |command: Command| {
        let (title, kind) = (command.title.clone(), Some(CodeActionKind::SOURCE));
        CodeAction { title, kind, command: Some(command), ..CodeAction::default() }.into()
    };
    it.snapshot.code_lenses(it.path).into_iter().filter_map(of_lens).chain(stop).map(as_action).collect()
}

pub(crate) struct PlainEditor<'a> {
    pub client: &'a Client,
    pub shared: &'a Shared,
    pub commands: &'a Commands,
    pub editor: Editor,
}

impl PlainEditor<'_> {
    pub async fn execute(&self, params: ExecuteCommandParams) -> Result<Value> {
        let command = params.command.clone();
        let outcome = self.execute_on_a_file(params).await;
        match (command.as_str(), &outcome) {
            (_, Err(error)) if error.message.trim_end().contains('\n') => {
                self.show("error", error.message.to_string()).await;
            }
            (_, Err(error)) => self.client.show_message(MessageType::ERROR, &error.message).await,
            ("fleece.stop", Ok(result)) if result["stopped"] == 0 => {
                self.client.show_message(MessageType::INFO, "Nothing is running").await;
            }
            ("fleece.test", Ok(result)) if result["failed"] != 0 => {
                self.show("tests", failures(result)).await
            }
            _ => {}
        }
        outcome
    }

    async fn execute_on_a_file(&self, mut params: ExecuteCommandParams) -> Result<Value> {
        if params.arguments.is_empty() && params.command != "fleece.stop" {
            let uri = self.shared.session().last_used.clone();
            let uri =
                uri.ok_or_else(|| failed("no program is in use; choose this among a file's code actions"))?;
            let project = if params.command == "fleece.test" { None } else { self.project_of(&uri).await? };
            params.arguments.push(json!(project.unwrap_or(uri)));
        }
        self.commands.execute(params, self.editor).await
    }

    async fn project_of(&self, uri: &Url) -> Result<Option<Url>> {
        let first_run = |it: &Document<'_>| {
            let lenses = it.snapshot.code_lenses(it.path);
            it.translator.uri(&lenses.iter().find(|lens| lens.action == LensAction::Run)?.target)
        };
        self.shared.ask(uri, first_run).await
    }

    async fn show(&self, kind: &str, text: String) {
        self.commands.shelf.show(self.client, true, (Path::new("fleece"), kind), text).await;
    }
}

/// From the result of `fleece.test`.
fn failures(result: &Value) -> String {
    let text = |value: &Value| value.as_str().unwrap_or_default().to_owned();
    let describe = |test: &Value| {
        let reports: Vec<String> = test["failures"].as_array().into_iter().flatten().map(text).collect();
        format!(
            "test {} ... FAILED\n{}{}\n\n",
            text(&test["name"]),
            text(&test["output"]),
            reports.join("\n")
        )
    };
    let tests = result["tests"].as_array().into_iter().flatten();
    let reports: String = tests.filter(|test| test["passed"] == false).map(describe).collect();
    format!("{reports}{} passed, {} failed\n", result["passed"], result["failed"])
}
