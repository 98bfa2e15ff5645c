//! What the emitter does to Rust that it has written, so as to make it smaller.

use demolog_runtime::support::OUTLINED;
use proc_macro2::{Delimiter, Group, Ident, TokenStream, TokenTree};

/// Whether a variable or label of this name occurs in `code`.
pub(super) fn mentions(code: &TokenStream, name: &Ident) -> bool {
    code.clone().into_iter().any(|token| match token {
        TokenTree::Ident(other) => other == *name,
        TokenTree::Group(group) => mentions(&group.stream(), name),
        _ => false,
    })
}

/// The statements before the last one, and that one, if it is a `return`, `break` or `continue`.
fn split_jump(code: &TokenStream) -> Option<(Vec<TokenTree>, Vec<TokenTree>)> {
    let mut tokens: Vec<TokenTree> = code.clone().into_iter().collect();
    let is_jump = |token: &TokenTree| matches!(token, TokenTree::Ident(word) if word == "return" || word == "break" || word == "continue");
    // A jump that is not the last statement lies within braces.
    let jump = tokens.split_off(tokens.iter().rposition(is_jump)?);
    Some((tokens, jump))
}

/// Whether control never comes out at the end of these statements.
pub(super) fn ends_in_jump(code: &TokenStream) -> bool {
    let ends_in_loop = || {
        let mut last = code.clone().into_iter().collect::<Vec<_>>().into_iter().rev();
        matches!((last.next(), last.next()), (Some(TokenTree::Group(body)), Some(TokenTree::Ident(word))) if body.delimiter() == Delimiter::Brace && word == "loop")
    };
    split_jump(code).is_some() || ends_in_loop()
}

/// The statements of the block `label`, without a last one that only leaves it.
pub(super) fn without_last_break(code: TokenStream, label: &Ident) -> TokenStream {
    match split_jump(&code) {
        Some((before, jump)) if matches!(&jump[..], [_, _, TokenTree::Ident(own), _] if own == label) => {
            before.into_iter().collect()
        }
        _ => code,
    }
}

/// The same code, with calls of the machine's steps where they would be inlined.
pub(super) fn outlined(code: TokenStream) -> TokenStream {
    let mut follows_dot = false;
    let tokens = code.into_iter().map(|token| {
        let is_dot = matches!(&token, TokenTree::Punct(mark) if mark.as_char() == '.');
        match (std::mem::replace(&mut follows_dot, is_dot), token) {
            (_, TokenTree::Group(group)) => {
                Group::new(group.delimiter(), outlined(group.stream())).into()
            }
            (true, TokenTree::Ident(method)) => {
                let twin = OUTLINED.iter().find(|(step, _)| method == step);
                twin.map_or(method.clone(), |(_, twin)| Ident::new(twin, method.span())).into()
            }
            (_, token) => token,
        }
    });
    tokens.collect::<Vec<TokenTree>>().into_iter().collect()
}
