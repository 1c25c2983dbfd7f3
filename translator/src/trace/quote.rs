//! Shows translated code as the source text that it was made from.

use super::readback::Readback;
use super::sugar::Quotation;
use super::term::{Doc, Level, Term, commas, text};
use crate::interpret::{Env, Value};
use crate::source::Span;
use crate::syntax::{Token, TokenKind, lex};

impl Readback<'_> {
    /// The variables that the source has, each at its latest value, in the order of their declarations.
    fn written_variables<'e, 'p>(&self, env: &'e Env<'p>) -> Vec<(Span, &'e Value<'p>)> {
        let mut all: Vec<(Span, _)> = Vec::new();
        for (variable, value) in env.iter() {
            let name = &self.program.variables[variable].name;
            if self.sources.text(name.span) == name.text
                && !matches!(value, Value::Group(..) | Value::Generic(_))
                && all.iter().all(|(other, _)| self.sources.text(*other) != name.text)
            {
                all.push((name.span, value));
            }
        }
        all.sort_by_key(|(span, _)| span.start);
        all
    }

    /// The tokens at `span` without the comments between them. `replace` may give another form of
    /// the token at a place.
    fn tokens(&self, span: Span, mut replace: impl FnMut(&[Token], usize) -> Option<Doc>) -> Doc {
        let source = self.sources.text(span);
        let mut tokens = lex(span.file, source).tokens;
        tokens.retain(|token| {
            !matches!(token.kind, TokenKind::Doc(_) | TokenKind::Attribute(_) | TokenKind::End)
        });
        Doc::concat(tokens.iter().enumerate().map(|(place, Token { span, .. })| {
            let has_gap = place > 0 && tokens[place - 1].span.end < span.start;
            let own = || text(source[span.start as usize..span.end as usize].replace('\n', "\\n"));
            let gap = if has_gap { Doc::softline() } else { Doc::nil() };
            gap.append(replace(&tokens, place).unwrap_or_else(own))
        }))
    }

    /// Code that has not begun. An expression has the values of its variables put in. A body may
    /// assign to them, so it is left as it is.
    pub(super) fn quotation(
        &mut self,
        Quotation { span, is_body }: Quotation,
        env: &Env<'_>,
    ) -> Term {
        let source = self.sources.text(span);
        let mut values = Vec::new();
        for (name, value) in self.written_variables(env) {
            let name = self.sources.text(name);
            if !is_body && source.contains(name) {
                values.push((name, self.value(value).at(Level::Atom)));
            }
        }
        // A format string may name a variable too, which then keeps its name.
        let doc = self.tokens(span, |tokens, place| {
            let spelling = |place: usize| tokens.get(place).map_or("", |it| it.kind.spelling());
            let (_, value) = values.iter().find(|(name, _)| *name == spelling(place))?;
            let (before, after) = (spelling(place.wrapping_sub(1)), spelling(place + 1));
            (![".", "::"].contains(&before) && ![":", "::"].contains(&after)).then(|| value.clone())
        });
        let is_atom = source.ends_with([')', ']', '}']) || !source.contains(' ');
        let level = if is_atom { Level::Atom } else { Level::Open };
        match source.starts_with('{') && is_body {
            true => Term::already_braced(doc.nest(4)),
            false => Term::new(level, doc.nest(4)),
        }
    }

    /// `total += i where total = 3, i = 2`. Of a loop or a branch only the head is shown, since
    /// the statements inside have steps of their own.
    pub(super) fn statement(&mut self, mut span: Span, env: &Env<'_>) -> Term {
        let source = self.sources.text(span).trim_end_matches(';');
        span.end = span.start + source.len() as u32;
        let tokens = lex(span.file, source).tokens;
        let has_head = ["for", "while", "loop", "if", "match", ""]
            .contains(&tokens.first().map_or("", |it| it.kind.spelling()));
        let brace = tokens.iter().rev().scan(0, |depth, token| {
            *depth +=
                i32::from(token.kind.spelling() == "}") - i32::from(token.kind.spelling() == "{");
            Some((*depth, token))
        });
        let brace =
            brace.filter(|(depth, token)| *depth == 0 && token.kind.spelling() == "{").last();
        let mut doc = match brace.filter(|_| has_head) {
            Some((_, brace)) => self
                .tokens(Span { end: span.start + brace.span.end, ..span }, |_, _| None)
                .append(" … }"),
            None => self.tokens(span, |_, _| None),
        };
        let variables = self.written_variables(env).into_iter().map(|(name, value)| {
            let name = text(format!("{} = ", self.sources.text(name)));
            Term::new(Level::Open, name.append(self.value(value).doc))
        });
        let variables: Vec<_> = variables.collect();
        if !variables.is_empty() {
            doc =
                doc.append(Doc::line()).append("where ").append(commas(variables).nest(4).group());
        }
        Term::new(Level::Open, doc.group())
    }
}
