//! Shows in the editor how far the first check of the workspace has come.

use std::sync::Weak;
use std::time::Duration;

use fleece_ide::Progress;
use lsp_types::notification::Progress as Notification;
use lsp_types::request::WorkDoneProgressCreate;
use lsp_types::*;
use tower_lsp::Client;

const INTERVAL: Duration = Duration::from_millis(100);

/// The work is over when `progress` is dropped.
pub(crate) async fn show(client: Client, progress: Weak<Progress>) {
    let token = NumberOrString::String("fleece/check".to_owned());
    let create = WorkDoneProgressCreateParams { token: token.clone() };
    if client.send_request::<WorkDoneProgressCreate>(create).await.is_err() {
        return;
    }
    let send = |value| {
        let params = ProgressParams { token: token.clone(), value: ProgressParamsValue::WorkDone(value) };
        client.send_notification::<Notification>(params)
    };
    let (title, mut furthest) = ("Checking the workspace".to_owned(), 0);
    send(WorkDoneProgress::Begin(WorkDoneProgressBegin { title, percentage: Some(0), ..Default::default() }))
        .await;
    while let Some((percentage, message)) = progress.upgrade().map(|it| it.report()) {
        // After an edit the check starts again, and soon is where it was.
        if percentage > furthest {
            furthest = percentage;
            let (message, percentage) = (Some(message), Some(percentage));
            send(WorkDoneProgress::Report(WorkDoneProgressReport { message, percentage, cancellable: None }))
                .await;
        }
        tokio::time::sleep(INTERVAL).await;
    }
    send(WorkDoneProgress::End(WorkDoneProgressEnd::default())).await;
}
