//! The Rust values in an expression: `$name` and `$(expression)`.
//!
//! Each becomes a parameter of the function that the expression compiles to. A variable that is
//! named twice is one parameter, so it is moved once and has one type.

use proc_macro::{Delimiter, Ident, Span, TokenStream, TokenTree};
use std::collections::HashMap;

#[derive(Default)]
pub struct Splices {
    values: Vec<TokenStream>,
    /// By its spelling, each variable that has been spliced, with the name of its parameter.
    variables: HashMap<String, Vec<(Span, String)>>,
}

impl Splices {
    /// The name of the parameter for the token after a `$`, unless that is no Rust value.
    pub fn add(&mut self, token: &TokenTree) -> Option<String> {
        match token {
            TokenTree::Ident(name) => Some(self.variable(name)),
            TokenTree::Group(group)
                if matches!(group.delimiter(), Delimiter::Parenthesis | Delimiter::None)
                    && !group.stream().is_empty() =>
            {
                self.values.push(group.stream());
                Some((self.values.len() - 1).to_string())
            }
            _ => None,
        }
    }

    /// The arguments, in the order of the parameters.
    pub fn into_values(self) -> Vec<TokenStream> {
        self.values
    }

    fn variable(&mut self, name: &Ident) -> String {
        let spelling = name.to_string().trim_start_matches("r#").to_owned();
        let namesakes = self.variables.entry(spelling.clone()).or_default();
        if let Some((_, known)) = namesakes.iter().find(|it| resolve_alike(it.0, name.span())) {
            return known.clone();
        }
        // Messages show this name, so it is the variable's own where Elab's lexer can read that.
        let keeps_spelling = namesakes.is_empty() && spelling.is_ascii();
        let parameter = if keeps_spelling { spelling } else { self.values.len().to_string() };
        namesakes.push((name.span(), parameter.clone()));
        self.values.push(TokenTree::from(name.clone()).into());
        parameter
    }
}

/// Whether one spelling means one variable at both spans. It need not: an `x` in the body of a
/// `macro_rules!` is not the `x` that its caller passes in.
///
/// Stable Rust cannot compare spans, but their `Debug` shows their hygiene. Moving both to one
/// place leaves that as the only difference.
fn resolve_alike(one: Span, other: Span) -> bool {
    let hygiene = |span| format!("{:?}", Span::call_site().resolved_at(span));
    hygiene(one) == hygiene(other)
}
