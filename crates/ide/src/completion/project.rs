//! Completion in `.mas2j`, `.jcm` and `.mas` files. Their parsers skip what is half typed, so this goes by tokens.

use fleece_analysis::file;
use fleece_program::Format;
use fleece_syntax::SyntaxToken;
use fleece_syntax::ast::View;
use fleece_syntax::ast::project::{Declaration, Element};

use super::{Completion, CompletionKind, Place, STAND_IN, agentspeak, paths, twoapl};
use crate::file_names::in_mas2j;
use crate::tree;
use crate::vocabulary::{AGENT_OPTIONS, MAS_ELEMENTS, MAS2J_CLAUSES, MAS2J_SECTIONS, jcm_keys};

const IN_NAMES: &[char] = &['-', '.', '/'];

pub(super) fn complete(place: &mut Place<'_>, string: Option<SyntaxToken>) {
    let format = file::format(place.db, place.file);
    let mention = place.mention();
    // In a `.jcm` file a new line may hold one more goal or belief, or the next key.
    if let Some(mention) = &mention {
        agentspeak::for_mention(place, mention);
        place
            .found
            .items
            .retain(|item| !matches!(item.kind, CompletionKind::BuiltIn | CompletionKind::Keyword));
    }
    match format {
        Format::Mas
            if place.file.text(place.db).trim_start_matches('\u{feff}').trim_start().starts_with('<') =>
        {
            xml(place, string)
        }
        _ if string.is_some() || (mention.is_some() && !place.starts_line()) => {}
        Format::Mas => lines(place),
        Format::Jcm => jcm(place),
        _ => mas2j(place),
    }
}

/// The texts of the tokens before the word, nearest first.
fn before(place: &Place<'_>) -> Vec<String> {
    tree::tokens_before(&place.root, place.start()).map(|token| token.text().to_owned()).collect()
}

fn add_option_values(place: &mut Place<'_>, key: &str) {
    let option = AGENT_OPTIONS.iter().find(|(name, ..)| *name == key);
    place.add_words(CompletionKind::Value, option.map_or(&[], |(.., values)| values));
}

fn add_options(place: &mut Place<'_>, suffix: &str) {
    let item = |(name, about, _): &(&str, &str, _)| {
        Completion::described(format!("{name}{suffix}"), CompletionKind::Keyword, about)
    };
    place.add(AGENT_OPTIONS.iter().map(item));
}

/// An agent with no file runs the one of its name.
fn add_program_names(place: &mut Place<'_>) {
    paths::add(place, None, &["asl"], &|name| name.trim_end_matches(".asl").to_owned());
    place.found.items.retain(|item| {
        item.kind != CompletionKind::File || tree::is_word(&item.label, char::is_ascii_lowercase)
    });
}

fn mas2j(place: &mut Place<'_>) {
    place.widen(IN_NAMES);
    let before = before(place);
    if !before.iter().any(|token| token == "{") {
        return place.add_words(CompletionKind::Keyword, if before.is_empty() { &["MAS"] } else { &[] });
    }
    let section = before.iter().position(|token| token == ":").and_then(|colon| before.get(colon + 1));
    let entry: Vec<&str> =
        before.iter().map(String::as_str).take_while(|it| !matches!(*it, ";" | ":" | "{")).collect();
    let is_in_options = entry.iter().find(|it| matches!(**it, "[" | "]")) == Some(&"[");
    match (section.map_or("", String::as_str), &entry[..]) {
        ("agents", ["=", key, ..]) => add_option_values(place, key),
        ("agents", _) if is_in_options => add_options(place, ""),
        ("agents", [last, ..]) if MAS2J_CLAUSES.iter().any(|(clause, _)| clause == last) => {}
        ("agents", [_, rest @ ..]) => {
            paths::add(place, None, if rest.is_empty() { &["asl"] } else { &[] }, &in_mas2j);
            place.add_described(CompletionKind::Keyword, MAS2J_CLAUSES);
        }
        ("infrastructure", []) => place.add_words(CompletionKind::Value, &["Local", "Centralised", "Jade"]),
        (section, _) => {
            if section == "agents" {
                add_program_names(place);
            }
            let is_given =
                |key: &str| tree::tokens(&place.root).any(|it| it.text() == key.trim_end_matches(':'));
            let missing: Vec<_> = MAS2J_SECTIONS.iter().copied().filter(|(key, _)| !is_given(key)).collect();
            place.add_described(CompletionKind::Keyword, if before[0] == ":" { &[] } else { &missing });
        }
    }
}

fn jcm(place: &mut Place<'_>) {
    place.widen(IN_NAMES);
    let mut depth = 0;
    let opener = tree::tokens_before(&place.root, place.start()).find(|token| {
        depth += i32::from(token.text() == "}") - i32::from(token.text() == "{");
        depth < 0
    });
    let before = before(place);
    let before: Vec<&str> = before.iter().map(String::as_str).collect();
    let Some(opener) = opener else {
        return match before[..] {
            [] => place.add_words(CompletionKind::Keyword, &["mas"]),
            [_, "mas"] => place.add_words(CompletionKind::Keyword, &["uses"]),
            ["uses" | ",", ..] => paths::add(place, None, &["jcm"], &str::to_owned),
            _ => {}
        };
    };
    let keyword = opener.parent().and_then(Declaration::cast).and_then(|block| block.keyword());
    let block = keyword.as_ref().map_or("mas", SyntaxToken::text);
    match before[..] {
        [":", _, "agent", ..] => paths::add(place, None, &["asl"], &str::to_owned),
        [":", "players" | "owner" | "agents" | "by", ..] => place.add_agents(),
        [":", key, ..] => add_option_values(place, key),
        ["agent", ..] => add_program_names(place),
        _ if place.starts_line() || matches!(before[..], ["{" | "}", ..]) => {
            if block == "agent" {
                add_options(place, ":");
            }
            place.add_described(CompletionKind::Keyword, jcm_keys(block));
        }
        _ => {}
    }
}

fn lines(place: &mut Place<'_>) {
    place.widen(IN_NAMES);
    match place.previous(0).as_str() {
        ":" => paths::add(place, None, &["2apl"], &twoapl::module_name),
        "@" | "," => {
            let declared = file::project(place.db, place.file)
                .parts
                .iter()
                .filter(|it| !it.range.contains(place.start()));
            let names: Vec<&str> = declared.map(|part| part.name.as_str()).chain(["blockworld"]).collect();
            place.add_words(CompletionKind::Namespace, &names);
        }
        _ => {}
    }
}

fn xml(place: &mut Place<'_>, string: Option<SyntaxToken>) {
    if let Some(string) = &string {
        place.enter(string);
    }
    let start = string.as_ref().map_or(place.start(), |it| it.text_range().start());
    let tag: Vec<SyntaxToken> =
        tree::tokens_before(&place.root, start).take_while(|it| !it.text().ends_with('>')).collect();
    let tag: Vec<&str> = tag.iter().map(SyntaxToken::text).collect();
    match tag[..] {
        ["=", "file", .., "agent", "<"] if string.is_some() => {
            paths::add(place, None, &["2apl"], &str::to_owned)
        }
        ["=", "file", .., "beliefs", "<"] if string.is_some() => {
            paths::add(place, None, &["pl"], &str::to_owned)
        }
        _ if string.is_some() => {}
        ["<"] => {
            let mut outer =
                place.ancestors().filter_map(Element::cast).map(|it| it.tag()).filter(|it| it != STAND_IN);
            let parent = outer.next().unwrap_or_default();
            let allowed = MAS_ELEMENTS.iter().filter(|(_, inside, _)| *inside == parent);
            place.add(allowed.map(|(name, ..)| Completion::new(*name, CompletionKind::Keyword)));
        }
        [.., element, "<"] => {
            let attributes =
                MAS_ELEMENTS.iter().filter(|(name, ..)| *name == element).flat_map(|(.., keys)| *keys);
            let missing: Vec<&str> = attributes.copied().filter(|key| !tag.contains(key)).collect();
            place.add_words(CompletionKind::Keyword, &missing);
        }
        _ => {}
    }
}
