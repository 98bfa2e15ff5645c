//! What the crate that is being compiled is like. Outside rustc, as under an editor, it is taken to
//! be an ordinary one.

use std::path::PathBuf;

use proc_macro2::{Group, Ident, Span, TokenStream, TokenTree};

fn arguments() -> Vec<String> {
    std::env::args_os().map(|argument| argument.to_string_lossy().into_owned()).collect()
}

/// Each value that rustc was given for a flag.
fn values_of(flag: &str) -> Vec<String> {
    arguments().windows(2).filter(|pair| pair[0] == flag).map(|pair| pair[1].clone()).collect()
}

pub(crate) fn output_directory() -> Option<PathBuf> {
    std::env::args_os().skip_while(|argument| argument != "--out-dir").nth(1).map(PathBuf::from)
}

/// The name under which the crate depends on demolog, if that is another.
fn other_name() -> Option<String> {
    let crates = values_of("--extern");
    let mut crates = crates.iter().filter_map(|given| given.split_once('='));
    let is_ours = |path: &str| {
        path.rsplit(['/', '\\']).next().is_some_and(|file| file.starts_with("libdemolog-"))
    };
    let has_usual_name = crates.clone().any(|(name, _)| name == "demolog");
    crates.find(|(_, path)| is_ours(path) && !has_usual_name).map(|(name, _)| name.to_owned())
}

/// Generated code, with the path by which the crate knows demolog.
pub(crate) fn addressed(code: TokenStream) -> TokenStream {
    other_name().into_iter().fold(code, |code, name| renamed(code, &name))
}

fn renamed(code: TokenStream, name: &str) -> TokenStream {
    let mut is_in_path = false;
    let rename = |token| {
        let token = match token {
            TokenTree::Ident(old) if is_in_path && old == "demolog" => {
                Ident::new(name, old.span()).into()
            }
            TokenTree::Group(group) => {
                let mut new = Group::new(group.delimiter(), renamed(group.stream(), name));
                new.set_span(group.span());
                new.into()
            }
            other => other,
        };
        is_in_path = matches!(&token, TokenTree::Punct(colon) if colon.as_char() == ':');
        token
    };
    code.into_iter().map(rename).collect()
}

/// Whether the command line, the crate's root or the file of `span` forbids this lint.
pub(crate) fn forbids(lint: &str, span: Span) -> bool {
    let arguments = arguments();
    let roots = arguments.iter().filter(|argument| argument.ends_with(".rs")).map(PathBuf::from);
    let mut texts = roots
        .chain(span.unwrap().local_file())
        .filter_map(|path| std::fs::read_to_string(path).ok());
    let is_listed = |rest: &str| rest.split(')').next().is_some_and(|list| list.contains(lint));

    texts.any(|text| text.split("forbid(").skip(1).any(is_listed))
        || arguments
            .iter()
            .any(|argument| [format!("--forbid={lint}"), format!("-F{lint}")].contains(argument))
        || ["-F", "--forbid"].into_iter().flat_map(values_of).any(|forbidden| forbidden == lint)
}
