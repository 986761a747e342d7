//! `cargo xtask install`

mod helix;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::ValueEnum;
use xshell::{Shell, cmd};

use crate::{repository, tools, vsix};

#[derive(clap::Args)]
pub struct Arguments {
    /// The editors to set up [default: none]
    editors: Vec<Editor>,
    /// Install into DIR/bin, and not where Cargo keeps programs
    #[arg(long, value_name = "DIR")]
    root: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Editor {
    #[value(alias = "code")]
    Vscode,
    #[value(alias = "nvim")]
    Neovim,
    #[value(alias = "hx")]
    Helix,
}

/// Each parser's name, and its folder in `editors`.
pub const PARSERS: [(&str, &str); 2] =
    [("agentspeak", "tree-sitter-agentspeak"), ("twoapl", "tree-sitter-2apl")];

pub fn install(arguments: &Arguments) -> Result<()> {
    let shell = Shell::new()?;
    let named = ["CARGO_INSTALL_ROOT", "CARGO_HOME"].into_iter().find_map(|name| shell.var_os(name));
    let root = match arguments.root.clone().or(named.map(PathBuf::from)) {
        Some(root) => std::path::absolute(root)?,
        None => home(&shell)?.join(".cargo"),
    };
    let package = repository().join("crates/fleece");
    crate::cargo(&shell, "install --locked --force --path").arg(package).arg("--root").arg(&root).run()?;
    let fleece = root.join("bin").join(format!("fleece{}", std::env::consts::EXE_SUFFIX));
    add_completions(&shell, &fleece)?;
    for editor in &arguments.editors {
        set_up(&shell, *editor, &fleece)?;
    }
    if arguments.editors.is_empty() {
        println!("To set up an editor too, name it: cargo xtask install vscode neovim helix");
    }
    if tools::on_path(&shell, &["fleece"]).is_none() {
        println!("Add {} to your PATH: Neovim and Helix look for fleece there.", root.join("bin").display());
    }
    Ok(())
}

pub fn set_up(shell: &Shell, editor: Editor, fleece: &Path) -> Result<()> {
    match editor {
        Editor::Vscode => set_up_vscode(shell, fleece),
        Editor::Neovim => set_up_neovim(shell),
        Editor::Helix => helix::set_up(shell),
    }
}

fn home(shell: &Shell) -> Result<PathBuf> {
    let name = if cfg!(windows) { "USERPROFILE" } else { "HOME" };
    Ok(shell.var_os(name).with_context(|| format!("{name} is not set"))?.into())
}

/// The folder that an XDG variable names, or else `usual` in the home folder.
fn base_folder(shell: &Shell, variable: &str, usual: &str) -> Result<PathBuf> {
    match shell.var_os(variable).filter(|it| !it.is_empty()) {
        Some(folder) => Ok(folder.into()),
        None => Ok(home(shell)?.join(usual)),
    }
}

fn data_folder(shell: &Shell) -> Result<PathBuf> {
    base_folder(shell, "XDG_DATA_HOME", if cfg!(windows) { "AppData/Local" } else { ".local/share" })
}

pub fn add_completions(shell: &Shell, fleece: &Path) -> Result<()> {
    if cfg!(windows) {
        println!(
            "For completions, add to your profile: fleece completions powershell | Out-String | Invoke-Expression"
        );
        return Ok(());
    }
    let data = data_folder(shell)?;
    for (name, file) in [
        ("bash", "bash-completion/completions/fleece"),
        ("fish", "fish/vendor_completions.d/fleece.fish"),
        ("zsh", "zsh/site-functions/_fleece"),
    ] {
        shell.write_file(data.join(file), cmd!(shell, "{fleece} completions {name}").quiet().read()?)?;
    }
    println!(
        "Added completions for bash and fish. For zsh, put {}/zsh/site-functions in fpath.",
        data.display()
    );
    Ok(())
}

fn set_up_vscode(shell: &Shell, fleece: &Path) -> Result<()> {
    let package = repository().join("target/dist/fleece.vsix");
    vsix::package(shell, fleece, &package)?;
    let code =
        tools::on_path(shell, &["code", "codium", "code-insiders", "code-server"]).with_context(|| {
            format!("`code` is not on PATH; in VS Code, run \"Install from VSIX\" on {}", package.display())
        })?;
    Ok(cmd!(shell, "{code} --install-extension {package} --force").run()?)
}

/// As a package of its own, which Neovim loads with no line in `init.lua`.
fn set_up_neovim(shell: &Shell) -> Result<()> {
    let name =
        shell.var("NVIM_APPNAME").unwrap_or("nvim".to_owned()) + if cfg!(windows) { "-data" } else { "" };
    let plugin = data_folder(shell)?.join(name).join("site/pack/fleece/start/fleece");
    shell.remove_path(&plugin)?;
    tools::copy_folder(shell, &repository().join("editors/neovim"), &plugin)?;
    shell.remove_path(plugin.join("tests"))?;
    for parser in PARSERS {
        compile(shell, parser, &plugin.join("parser"), "so")?;
    }
    println!("Neovim: the plugin is in {}", plugin.display());
    Ok(())
}

fn compile(shell: &Shell, (name, grammar): (&str, &str), folder: &Path, extension: &str) -> Result<()> {
    let (sources, compiler) =
        (repository().join("editors").join(grammar).join("src"), shell.var_os("CC").unwrap_or("cc".into()));
    // A running editor has the old one mapped, so that must be replaced and not written over.
    let partial = shell.create_dir(folder)?.join(format!("{name}.partial"));
    cmd!(shell, "{compiler} -shared -fPIC -Os -I {sources} {sources}/parser.c -o {partial}")
        .quiet()
        .run()
        .context("the syntax colours need a C compiler, as cc or in CC")?;
    Ok(std::fs::rename(&partial, partial.with_extension(extension))?)
}
