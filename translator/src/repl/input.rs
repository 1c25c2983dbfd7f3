//! What is typed at the prompt: whether it is finished, and whether it declares or evaluates.

use crate::diagnostic::Diagnostic;
use crate::source::{FileId, Span};
use crate::syntax::{Decl, Token, TokenKind, lex, parse_tokens};

pub enum Input {
    Declarations(Vec<Decl>),
    /// As the declaration of `main`.
    Expression(Vec<Decl>),
}

type Parsed<T> = Result<T, Vec<Diagnostic>>;

/// The name under which [`as_function`] declares its function.
pub const PROBE: &str = "_probe";

pub fn parse(file: FileId, text: &str) -> Parsed<Input> {
    let declarations = between("", file, text, "").or_else(|_| between("", file, text, ";"));
    declarations.map(Input::Declarations).or_else(|faults| {
        match between("let main = {", file, text, "};") {
            Ok(main) => Ok(Input::Expression(main)),
            // The reading that got further is the one that was meant.
            Err(others) if others[0].span.start >= faults[0].span.start => Err(others),
            Err(_) => Err(faults),
        }
    })
}

/// An expression as the body of a function, whose type then has its effects. It may assign to `mutables`.
pub fn as_function(file: FileId, text: &str, mutables: &[String]) -> Parsed<Vec<Decl>> {
    let copies: Vec<_> = mutables.iter().map(|name| format!("let mut {name} = {name};")).collect();
    between(&format!("fn {PROBE}() {{ {}", copies.concat()), file, text, "}")
}

/// Parses a text with tokens around it that take no room, so that positions stay as they were typed.
pub fn between(before: &str, file: FileId, text: &str, after: &str) -> Parsed<Vec<Decl>> {
    let at = |offset| Span { file, start: offset, end: offset };
    let (start, end) = (at(0), at(text.trim_end().len() as u32));
    let added =
        |text, span| lex(file, text).tokens.into_iter().map(move |token| Token { span, ..token });
    let lexed = lex(file, text);
    let tokens = added(before, start).chain(lexed.tokens).chain(added(after, end));
    let (decls, faults) = parse_tokens(tokens.collect(), end);
    let mut faults = [lexed.diagnostics, faults].concat();
    for fault in faults.iter_mut().filter(|fault| fault.span == end) {
        fault.message = fault.message.replace("found `}`", "found the end of the input");
    }
    if faults.iter().any(Diagnostic::is_error) { Err(faults) } else { Ok(decls) }
}

/// Whether another line could mend the text: something is open, or all is well until it ends.
pub fn is_unfinished(text: &str) -> bool {
    let file = FileId(0);
    let lexed = lex(file, text);
    if !lexed.diagnostics.is_empty() {
        let is_closed_by = |end: String| lex(file, &format!("{text} {end}")).diagnostics.is_empty();
        let mut ends = (1..=text.matches("/*").count()).map(|depth| "*/ ".repeat(depth));
        return is_closed_by("\"".to_owned()) || ends.any(is_closed_by);
    }
    let count = |symbols: [&str; 3]| {
        let is_counted =
            |token: &&Token| matches!(token.kind, TokenKind::Fixed(it) if symbols.contains(&it));
        lexed.tokens.iter().filter(is_counted).count()
    };
    let (opened, closed) = (count(["(", "[", "{"]), count([")", "]", "}"]));
    let end = text.trim_end().len() as u32;
    let ends_early = |faults: Vec<Diagnostic>| faults.iter().all(|fault| fault.span.start >= end);
    let is_joined = matches!(&lexed.tokens[..], [.., brace, word] if brace.kind.spelling() == "}" && word.kind.spelling() == "and");
    is_joined
        || opened > closed
        || opened == closed && parse(file, text).err().is_some_and(ends_early)
}
