//! Makes rustc's errors about a Rust type point at where the rules name it.

use proc_macro2::{Delimiter, Group, Span, TokenStream, TokenTree};

/// The items of a module, where each that names one of the user's types has the span that `find`
/// gives for that type.
pub(crate) fn blame_types(items: TokenStream, find: &impl Fn(&str) -> Span) -> TokenStream {
    let (mut done, mut item) = (TokenStream::new(), Vec::new());
    for token in items {
        let is_last = match &token {
            TokenTree::Group(group) => group.delimiter() == Delimiter::Brace,
            other => matches!(other, TokenTree::Punct(end) if end.as_char() == ';'),
        };
        item.push(token);
        if is_last {
            done.extend(blame_item(std::mem::take(&mut item), find));
        }
    }
    done.extend(item);
    done
}

fn blame_item(mut item: Vec<TokenTree>, find: &impl Fn(&str) -> Span) -> TokenStream {
    let has =
        |word: &str| item.iter().any(|token| matches!(token, TokenTree::Ident(own) if own == word));
    let (is_module, is_function, is_implementation) = (has("mod"), has("fn"), has("impl"));
    if is_implementation
        && !is_function
        && let Some(TokenTree::Group(methods)) = item.last_mut()
    {
        *methods = Group::new(Delimiter::Brace, blame_types(methods.stream(), find));
    }

    let item: TokenStream = item.into_iter().collect();
    if is_module || is_implementation && !is_function {
        return item;
    }
    match own_type(item.clone()) {
        Some(name) => respan(item, find(&name), find),
        None => item,
    }
}

/// The last name of the first path that leads out of the module.
fn own_type(tokens: TokenStream) -> Option<String> {
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    (0..tokens.len()).find_map(|at| match &tokens[at] {
        TokenTree::Group(group) => own_type(group.stream()),
        _ => path_at(&tokens[at..]).map(|(name, _)| name),
    })
}

/// The last name of such a path at the start of the tokens, and how many tokens it has.
fn path_at(tokens: &[TokenTree]) -> Option<(String, usize)> {
    let is_colon =
        |token: &TokenTree| matches!(token, TokenTree::Punct(colon) if colon.as_char() == ':');
    let [TokenTree::Ident(root), rest @ ..] = tokens else { return None };
    let segments = rest.chunks_exact(3).take_while(|next| is_colon(&next[0]) && is_colon(&next[1]));
    let count = segments.clone().count();
    segments
        .last()
        .filter(|_| root == "super" || root == "crate")
        .map(|last| (last[2].to_string(), 1 + 3 * count))
}

fn respan(tokens: TokenStream, usual: Span, find: &impl Fn(&str) -> Span) -> TokenStream {
    let mut tokens: Vec<TokenTree> = tokens.into_iter().collect();
    let (mut span, mut until) = (usual, 0);
    for at in 0..tokens.len() {
        if at >= until {
            (span, until) = path_at(&tokens[at..])
                .map_or((usual, 0), |(name, length)| (find(&name), at + length));
        }
        if let TokenTree::Group(group) = &mut tokens[at] {
            *group = Group::new(group.delimiter(), respan(group.stream(), usual, find));
        }
        tokens[at].set_span(span);
    }
    tokens.into_iter().collect()
}
