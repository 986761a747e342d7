//! Which classes a project has, in its sources and jars. Nothing is read until a name is looked up.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use fleece_workspace::{Config, FileSystem, cached_artifact, jar_entries};
use rustc_hash::FxHashSet;

pub struct Classes {
    files: Arc<dyn FileSystem>,
    root: PathBuf,
    pub(super) config: Config,
    /// As the project file gives it.
    class_path: Vec<String>,
    index: OnceLock<Index>,
}

#[derive(Default)]
pub(super) struct Index {
    /// By the name of the class. Of two with one name, the nearer to the project.
    pub sources: BTreeMap<String, Source>,
    /// Jars and folders of classes, but for Jason's own.
    pub libraries: Vec<PathBuf>,
    in_jars: FxHashSet<String>,
}

pub(super) struct Source {
    pub path: PathBuf,
    pub text: Arc<str>,
    /// The folder that its package counts from.
    pub root: PathBuf,
}

fn package_of(text: &str) -> Option<&str> {
    text.lines().find_map(|line| Some(line.trim_start().strip_prefix("package ")?.split_once(';')?.0.trim()))
}

/// Those that a Gradle build names as `group:artifact:version`, and has fetched.
fn dependencies(build: &str) -> impl Iterator<Item = PathBuf> {
    build.split(['"', '\'']).filter_map(|quoted| match quoted.split(':').collect::<Vec<_>>()[..] {
        [group, artifact, version] if !quoted.contains([' ', '/']) => {
            cached_artifact(group, artifact, Some(version))
        }
        _ => None,
    })
}

fn jars_in(folder: &Path) -> Vec<PathBuf> {
    let entries = folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
    let mut jars: Vec<PathBuf> =
        entries.filter(|path| path.extension().is_some_and(|it| it == "jar")).collect();
    jars.sort();
    jars
}

impl Classes {
    pub fn new(
        files: Arc<dyn FileSystem>,
        root: PathBuf,
        config: Config,
        class_path: Vec<String>,
    ) -> Classes {
        Classes { files, root, config, class_path, index: OnceLock::new() }
    }

    pub fn root(&self) -> &Path {
        &self.root
    }

    pub(super) fn index(&self) -> &Index {
        self.index.get_or_init(|| {
            let (home, mut index) = (self.files.host_folder(&self.root), Index::default());
            let mut paths = self.files.host_sources(&home);
            paths.sort_by_key(|path| (!path.starts_with(&self.root), path.components().count()));
            for path in paths.iter().filter(|path| path.extension().is_some_and(|it| it == "java")) {
                let (Ok(text), Some(stem)) =
                    (self.files.read(path), path.file_stem().and_then(|it| it.to_str()))
                else {
                    continue;
                };
                let name = package_of(&text).map_or(stem.to_owned(), |package| format!("{package}.{stem}"));
                let root = path.ancestors().nth(name.split('.').count()).unwrap_or(&home).to_owned();
                index.sources.entry(name).or_insert(Source { path: path.clone(), text, root });
            }
            let usual = [&self.root, &home]
                .map(|it| ["lib", "libs"].map(|name| jars_in(&it.join(name))).concat())
                .concat();
            let written = self.class_path.iter().map(|entry| self.root.join(entry.replace('\\', "/")));
            let named = self.config.java.classpath.iter().cloned().chain(written).flat_map(|entry| {
                // Ant's `lib/**/*.jar`, or Java's `lib/*`.
                let fixed: PathBuf =
                    entry.iter().take_while(|part| !part.as_encoded_bytes().contains(&b'*')).collect();
                if fixed == entry { vec![entry] } else { jars_in(&fixed) }
            });
            let builds = ["build.gradle", "build.gradle.kts"].map(|name| self.files.read(&home.join(name)));
            let declared = builds.iter().flatten().flat_map(|build| dependencies(build));
            for library in named.chain(usual).chain(declared).filter(|it| it.exists()) {
                let entries = jar_entries(&library);
                if !index.libraries.contains(&library)
                    && entries.iter().all(|it| it != "jason/asSyntax/Term.class")
                {
                    index.in_jars.extend(
                        entries.iter().filter_map(|it| Some(it.strip_suffix(".class")?.replace('/', "."))),
                    );
                    index.libraries.push(library);
                }
            }
            index
        })
    }

    pub fn has(&self, class: &str) -> bool {
        let index = self.index();
        let is_in_folder =
            |folder: &PathBuf| folder.is_dir() && folder.join(class.replace('.', "/") + ".class").is_file();
        index.sources.contains_key(class)
            || index.in_jars.contains(class)
            || index.libraries.iter().any(is_in_folder)
    }

    /// The class of an internal action. As on Jason, a name that starts with a dot is sought in `jason.stdlib`.
    pub fn of_action(&self, name: &str) -> Option<String> {
        Some(if name.starts_with('.') { format!("jason.stdlib{name}") } else { name.to_owned() })
            .filter(|it| self.has(it))
    }

    /// The string that the class of a function returns from `getName`, or else its own name.
    pub fn function_name(&self, class: &str) -> Option<String> {
        let given = || {
            let (_, body) = self.index().sources.get(class)?.text.split_once("String getName(")?;
            let (_, returned) = body.split('}').next()?.split_once("return")?;
            Some(returned.trim_start().strip_prefix('"')?.split_once('"')?.0)
        };
        self.has(class).then(|| given().unwrap_or(class).to_owned())
    }
}
