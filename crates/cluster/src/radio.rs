//! Sending and hearing pulses. A node hears its own too, and so knows that the server works.

use std::time::{Duration, Instant};

use async_nats::Subscriber;
use fleece_runtime::Report;
use futures::StreamExt;
use tokio::time::{Interval, MissedTickBehavior};

use crate::post::Post;
use crate::wire::{Pulse, Stage, encode};

const BEAT: Duration = Duration::from_millis(250);
const GLANCE: Duration = Duration::from_millis(10);

pub(crate) enum Heard {
    /// It is time to look whether this node's stage has changed.
    Nothing,
    /// For this long more, a pulse of another node would have been heard.
    Echo(Duration),
    Pulse(Pulse),
}

pub(crate) struct Radio<'a> {
    post: &'a Post,
    pulses: Subscriber,
    glances: Interval,
    told: Option<(Stage, Instant)>,
    echoed: Instant,
    /// Counted in beats, so that the time in which this process was suspended is not in it.
    unechoed: Duration,
}

impl<'a> Radio<'a> {
    pub async fn tune(post: &'a Post) -> Result<Radio<'a>, Report> {
        let subscribe = async || post.server.client.subscribe(post.names.pulses()).await;
        let pulses = post.server.persist("be subscribed to", subscribe).await?;
        let mut glances = tokio::time::interval(GLANCE);
        glances.set_missed_tick_behavior(MissedTickBehavior::Delay);
        Ok(Radio { post, pulses, glances, told: None, echoed: Instant::now(), unechoed: Duration::ZERO })
    }

    /// Unless it has just been told.
    pub async fn tell(&mut self, stage: Stage) -> Result<(), Report> {
        let Post { server, names, id, digest, own, .. } = self.post;
        let is_due = self.told.as_ref().is_none_or(|(_, at)| at.elapsed() >= BEAT);
        if !is_due && self.told.as_ref().is_some_and(|(told, _)| *told == stage) {
            return Ok(());
        }
        self.unechoed += if is_due { BEAT } else { Duration::ZERO };
        if self.unechoed > server.patience {
            let message =
                format!("{} has been out of reach for {} s", server.title, server.patience.as_secs());
            return Err(
                Report::error(message, None).help("a node waits longer with a higher `--node-timeout`")
            );
        }
        if server.is_connected() {
            let pulse = Pulse { id: *id, digest: digest.clone(), node: *own, stage: stage.clone() };
            // The next pulse makes up for one that is lost.
            drop(server.client.publish(names.pulses(), encode(&pulse).into()).await);
        }
        self.told = Some((stage, Instant::now()));
        Ok(())
    }

    pub async fn listen(&mut self) -> Heard {
        let message = tokio::select! {
            _ = self.glances.tick() => return Heard::Nothing,
            Some(message) = self.pulses.next() => message,
        };
        match serde_json::from_slice::<Pulse>(&message.payload) {
            Ok(pulse) if pulse.id == self.post.id => {
                self.unechoed = Duration::ZERO;
                Heard::Echo(std::mem::replace(&mut self.echoed, Instant::now()).elapsed().min(2 * BEAT))
            }
            Ok(pulse) => Heard::Pulse(pulse),
            Err(error) => {
                self.post.counter.tell_of_malformed(&format!("on `{}`", message.subject), &error);
                Heard::Nothing
            }
        }
    }
}
