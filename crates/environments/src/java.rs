//! A project's Java classes, compiled with the user's JDK against the user's Jason, and hosted in one child JVM.

mod build;
mod classes;
mod tools;

use std::sync::Arc;

use fleece_logic::Sym;
use fleece_runtime::{Link, Report, Supplier};

pub use self::classes::Classes;
use self::tools::Tools;
use crate::{Child, Greeting, Supervision};

/// How to start the JVM, if the run comes to need one.
#[derive(Clone)]
pub struct Host {
    pub classes: Arc<Classes>,
    pub supervision: Supervision,
    pub skips_unsupported: bool,
}

impl Host {
    /// Checks that there is a JDK and a Jason, and runs neither.
    pub fn find_tools(&self) -> Result<(), Report> {
        Tools::find(&self.classes).map(drop)
    }

    /// `greeting` names the environment's class, or nothing. `needed` are the classes that must compile.
    pub fn start(
        &self,
        greeting: &Greeting,
        needed: &[String],
        log: &mut dyn FnMut(&str),
    ) -> Result<Child, Report> {
        let tools = Tools::find(&self.classes)?;
        let class_path = build::class_path(&tools, &self.classes, needed, &self.supervision.remote, log)?;
        let mut command = tools.command("java");
        // The JVM's own words would break the protocol.
        command
            .args(["-XX:+DisplayVMOutputToStderr", "-Xlog:disable", "-XX:+UseSerialGC", "-cp"])
            .arg(class_path);
        command.arg(format!("-Dfleece.skipUnsupported={}", self.skips_unsupported)).arg("fleece.host.Host");
        let title = if greeting.name.is_empty() {
            "the JVM".to_owned()
        } else {
            format!("the environment `{}`", greeting.name)
        };
        let child = Child::start(
            command.current_dir(self.classes.root()),
            title,
            greeting,
            self.supervision.clone(),
            log,
        )?;
        let classes = self.classes.clone();
        Ok(child.into_jvm(Arc::new(move |name| classes.of_action(name).is_some())))
    }
}

impl Supplier for Host {
    fn offers(&self, name: &str) -> bool {
        self.classes.of_action(name).is_some()
    }

    fn open(&self, name: &str, agents: &[Sym], log: &mut dyn FnMut(&str)) -> Result<Box<dyn Link>, Report> {
        let greeting =
            Greeting { agents: agents.iter().map(Sym::to_string).collect(), ..Greeting::default() };
        Ok(Box::new(self.start(&greeting, &Vec::from_iter(self.classes.of_action(name)), log)?))
    }
}
